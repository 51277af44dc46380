$(BUILD)/tests/release/test_install: | distribution

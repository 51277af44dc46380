$(BUILD)/tests/release/test_install: | distribution

# Finding a package's dependencies takes seconds, so this check is not among the tests. .ci/run makes it once.
DEB_TRIAL := $(abspath $(BUILD))/deb-trial

.PHONY: test-deb
test-deb:
	@rm -rf "$(DEB_TRIAL)"
	@$(MAKE) deb DEB_TREE="$(DEB_TRIAL)/tree" MAINTAINER="A Test <test@example.org>"
	@cd "$(DEB_TRIAL)" && for name in libgsl libfftw3 liblapacke libklu libsundials-ida gnuplot; do \
		dpkg-deb --field bilin_*.deb Depends | grep -q $$name || { echo "It does not depend on $$name."; exit 1; }; done
	@cd "$(DEB_TRIAL)" && dpkg-deb --extract bilin_*.deb unpacked && \
		unpacked/usr/bin/bilin stability unpacked/usr/share/bilin/transfer-functions/dc-motor.tf >/dev/null

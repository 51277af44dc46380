$(BUILD)/tests/api/test_memory: TEST_LIBRARIES += -Wl,--wrap=malloc,--wrap=calloc,--wrap=free

# make races runs the test of threads under ThreadSanitizer. That cannot see how OpenMP and OpenBLAS order their own
# threads, so they get none. It also needs the addresses that a kernel with much randomness may have given away.
RACE_PROGRAM := $(BUILD)/races/tests/api/test_threads

.PHONY: races
races:
	@$(MAKE) BUILD=$(BUILD)/races CFLAGS="-g1 -fsanitize=thread" $(RACE_PROGRAM)
	@OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $$(setarch -R true 2>/dev/null && echo setarch -R) \
		tests/run 1 $(RACE_PROGRAM)

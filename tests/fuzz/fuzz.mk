# make fuzz runs each target for FUZZ_SECONDS; make fuzz-model, fuzz-table and fuzz-matrix run one.
# Corpora, logs and findings stay in $(BUILD)/fuzz. A target given a finding as its argument repeats it.

FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
# An input that takes longer, or more memory, is a finding. A sum of the highest order takes minutes under sanitizers.
FUZZ_OPTIONS ?= -max_len=1024 -len_control=0 -timeout=600 -rss_limit_mb=2048

# A loop over an empty list adds 0 to a null pointer. Clang's check of pointer arithmetic cannot be told to allow that.
FUZZ_FLAGS := $(SANITIZERS) -fno-sanitize=pointer-overflow -fsanitize=fuzzer-no-link -Wno-pass-failed

FUZZ_TARGETS := model table matrix
FUZZ_GOALS := $(addprefix fuzz-,$(FUZZ_TARGETS))
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_PROGRAMS := $(addprefix $(BUILD)/tests/fuzz/,$(FUZZ_TARGETS))

.PHONY: fuzz $(FUZZ_GOALS) fuzz-build fuzz-programs

fuzz: $(FUZZ_GOALS)

$(FUZZ_GOALS): fuzz-%: fuzz-build
	@tests/fuzz/run $(FUZZ_BUILD) $* -max_total_time=$(FUZZ_SECONDS) $(FUZZ_OPTIONS)

fuzz-build:
	@FUZZ_CC="$(FUZZ_CC)" .ci/packages require build fuzz
	@$(MAKE) BUILD=$(FUZZ_BUILD) CC="$(FUZZ_CC)" CFLAGS="$(FUZZ_FLAGS)" fuzz-programs

fuzz-programs: $(FUZZ_PROGRAMS)

$(FUZZ_PROGRAMS): %: %.o $(BUILD)/tests/fuzz/folder.o $(LIBRARY)
	@$(CC) -fopenmp $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -Wl,--wrap=open,--wrap=stat $^ $(LIBRARIES) $(LDLIBS) -o $@

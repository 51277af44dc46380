# make            build $(BUILD)/bilin, and in $(BUILD)/distribution the libraries and the man page
# make setup      install the missing Debian or Ubuntu packages
# make test       run the tests; TESTS=tests/tools picks those whose path starts so
# make demo       run the study of a delay loop, and draw it into plots/
# make plots      redraw the whole gallery
# make bench      time bilin beside its peers, which make setup-bench installs; BENCH="csv raw" picks jobs
# make lint       check the layout and run clang-tidy; make format mends the layout
# make strict     build the library and the command with warnings as errors
# make sanitize   run the tests under ASan and UBSan
# make races      run the test of threads under TSan
# make fuzz       run libFuzzer on the readers of models, tables and matrices
# make install    install under PREFIX and DESTDIR; make uninstall undoes it, and make deb builds a package
# make clean

BUILD ?= build
CFLAGS ?= -O2 -g
TESTS ?= tests/
# Debian's own Python is the one that sees its SciPy.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
JOBS ?= $(shell nproc 2>/dev/null || echo 2)

MAKEFLAGS += --no-print-directory --no-builtin-rules
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(JOBS)
endif

# These four change what other goals see, so goals given with them run one by one, each in a make of its own.
ifneq ($(and $(filter setup setup-bench clean format,$(MAKECMDGOALS)),$(word 2,$(MAKECMDGOALS))),)

.PHONY: $(MAKECMDGOALS) in-order
$(MAKECMDGOALS): in-order
	@:
in-order:
	@for goal in $(MAKECMDGOALS); do $(MAKE) $$goal || exit; done

else

# OpenBLAS comes before GSL so that its CBLAS is the one that is used.
MODULES := lapacke openblas gsl fftw3
MODULE_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(MODULES) cmocka 2>/dev/null))
# Debian ships no pkg-config files for SuiteSparse or SUNDIALS. Of SUNDIALS, only the serial parts are linked.
MODULE_FLAGS += -isystem /usr/include/suitesparse
LIBRARIES := -lsundials_ida -lsundials_nvecserial -lklu -lbtf
LIBRARIES += -lfftw3_threads $(shell pkg-config --libs $(MODULES) 2>/dev/null) -lm
# Loading shared libraries is most of a short run, so the command takes these from archives where the system has them.
# ARCHIVED= links them all as shared libraries.
ARCHIVED ?= sundials_ida sundials_nvecserial klu btf amd colamd suitesparseconfig fftw3_threads fftw3 lapacke gsl
ARCHIVES = $(filter /%,$(foreach name,$(ARCHIVED),$(shell $(CC) -print-file-name=lib$(name).a)))
AS_NEEDED := -Wl,--as-needed
TEST_LIBRARIES := $(shell pkg-config --libs cmocka 2>/dev/null)

LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -fopenmp
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes
CODE := -fvisibility=hidden -fno-math-errno
ifeq ($(findstring clang,$(shell $(CC) --version 2>/dev/null)),)
CODE += -fcx-fortran-rules
endif
SANITIZERS := -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

# The command sees the public headers alone.
INCLUDES_tools := -Iinclude
INCLUDES_src := -Iinclude -Isrc
INCLUDES_tests := -Iinclude -Isrc -Itests
flags_for = $(LANGUAGE) $(INCLUDES_$(firstword $(subst /, ,$1))) $(MODULE_FLAGS) $(CPPFLAGS)
objects_of = $(patsubst %.c,$(BUILD)/%.o,$1)

LIBRARY_SOURCES := $(wildcard src/*/*.c)
TOOL_SOURCES := $(wildcard tools/*.c)
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
TEST_SOURCES := $(wildcard tests/*/test_*.c)
BENCH_SOURCE := tests/bench/library.c
SOURCES := $(BENCH_SOURCE) $(wildcard tests/fuzz/*.c) $(LIBRARY_SOURCES) $(TOOL_SOURCES) $(SUPPORT_SOURCES) $(TEST_SOURCES)
HEADERS := $(wildcard include/bilin/*.h src/*/*.h tools/*.h tests/*/*.h)

LIBRARY := $(BUILD)/libbilin.a
COMMAND := $(BUILD)/bilin
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter $(addsuffix %,$(TESTS)),$(TEST_SOURCES)))
BENCH_PROGRAM := $(patsubst %.c,$(BUILD)/%,$(BENCH_SOURCE))
TIDY_GOALS := $(addprefix tidy/,$(SOURCES))

.PHONY: all setup packages test-packages lint-packages test test-programs demo plots
.PHONY: setup-bench bench lint layout format strict sanitize clean $(TIDY_GOALS)
.DELETE_ON_ERROR:

all: $(COMMAND)

setup:
	@.ci/packages install build plot test

setup-bench:
	@PYTHON=$(PYTHON) .ci/packages install build bench

packages:
	@.ci/packages require build
	@.ci/packages require plot || true

test-packages:
	@.ci/packages require plot test

lint-packages:
	@.ci/packages require build test lint

$(BUILD)/%.o: %.c Makefile | packages
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(CC) $(call flags_for,$<) $(WARNINGS) $(CODE) $(CFLAGS) -MMD -MP -c $< -o $@

$(call objects_of,$(SUPPORT_SOURCES) $(TEST_SOURCES)): | test-packages

# A folder's date changes when a source is removed from it. Appending keeps objects that share a name.
$(LIBRARY): $(call objects_of,$(LIBRARY_SOURCES)) $(sort $(dir $(LIBRARY_SOURCES)))
	@rm -f $@
	@$(AR) qcs $@ $(filter %.o,$^)

$(COMMAND): $(call objects_of,$(TOOL_SOURCES)) $(LIBRARY)
	@echo "  LINK  $@"
	@$(CC) -fopenmp $(CFLAGS) $(LDFLAGS) $^ $(ARCHIVES) $(if $(ARCHIVES),$(AS_NEEDED)) $(LIBRARIES) $(LDLIBS) -o $@

$(TEST_PROGRAMS): %: %.o $(call objects_of,$(SUPPORT_SOURCES)) $(LIBRARY)
	@$(CC) -fopenmp $(CFLAGS) $(LDFLAGS) $^ $(TEST_LIBRARIES) $(LIBRARIES) $(LDLIBS) -o $@

$(BENCH_PROGRAM): %: %.o $(LIBRARY)
	@$(CC) -fopenmp $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) $(LDLIBS) -o $@

test-programs: $(TEST_PROGRAMS)

test: $(COMMAND) $(TEST_PROGRAMS)
	@BILIN=$(abspath $(COMMAND)) tests/run $(JOBS) $(TEST_PROGRAMS)

bench: $(COMMAND) $(BENCH_PROGRAM)
	@PYTHON=$(PYTHON) .ci/packages require bench
	@BILIN=$(abspath $(COMMAND)) BILIN_LIBRARY=$(abspath $(BENCH_PROGRAM)) $(PYTHON) -B tests/bench/bench.py $(BENCH)

demo: $(COMMAND)
	@BILIN=$(abspath $(COMMAND)) plots/demo.sh

plots: demo
	@BILIN=$(abspath $(COMMAND)) plots/gallery.sh

lint: layout $(TIDY_GOALS)

layout: | lint-packages
	@clang-format --dry-run --Werror $(SOURCES) $(HEADERS)

$(TIDY_GOALS): tidy/%: | lint-packages
	@clang-tidy --quiet $* -- $(call flags_for,$*) -fno-caret-diagnostics

format: | lint-packages
	@clang-format -i $(SOURCES) $(HEADERS)

strict:
	@$(MAKE) BUILD=$(BUILD)/strict CFLAGS="-O2 -Werror" all

sanitize:
	@$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZERS)" test

clean:
	rm -rf $(BUILD)

include tools/packaging/install.mk $(wildcard tests/*/*.mk)

-include $(patsubst %.c,$(BUILD)/%.d,$(SOURCES))

endif

# `make fuzz` runs each tests/fuzz/fuzz_NAME.c under libFuzzer, ASan and UBSan.
# `make fuzz FUZZ='elf guest' FUZZ_SECONDS=60` runs some of them, for less long.
FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 600
FUZZ_SANITIZERS := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -DLPARM_SANITIZED
FUZZ_HELPERS := $(filter-out tests/fuzz/fuzz_%,$(wildcard tests/fuzz/*.c))

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(FUZZ_HELPERS:%.c=$(BUILD)/obj/%.o) $(BUILD)/liblparm-host.a
	@echo "  LINK  $@"
	@$(CC) $(HOST_CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(HOST_LDLIBS) -o $@

.PHONY: fuzz fuzzers
fuzzers:
	@.ci/packages install $(BUILD_PACKAGES) clang libclang-rt-dev
	@$(MAKE) $(JOBS) $(FUZZ:%=$(BUILD)/fuzz/fuzz_%) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g' \
		SANITIZER_FLAGS='$(FUZZ_SANITIZERS)'

fuzz: fuzzers
	@tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

# Weak references pull nothing from an archive.
$(BUILD)/lparm $(BUILD)/obj/write-manual $(BUILD)/tests/run: LDFLAGS += $(patsubst sim/cli/%.c,-u %,$(wildcard sim/cli/command_*.c))

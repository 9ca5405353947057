# Weak references pull nothing from an archive.
$(BUILD)/lparm: LDFLAGS += $(patsubst sim/cli/%.c,-u %,$(wildcard sim/cli/command_*.c))

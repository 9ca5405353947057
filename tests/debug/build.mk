TEST_PACKAGES += libstdc++-arm-none-eabi-newlib

# Tests that open a bundled workload in their own process look for it beside their program.
$(BUILD)/tests/run: | $(BUILD)/tests/guests $(BUILD)/tests/media

$(BUILD)/tests/guests $(BUILD)/tests/media:
	@mkdir -p $(@D)
	@ln -sfn ../$(@F) $@

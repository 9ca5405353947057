$(BUILD)/tests/run: | bench-guests

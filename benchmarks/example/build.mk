PRODUCTS += $(BUILD)/guests/example.elf

$(BUILD)/guests/example.elf: $(call guest_objects,benchmarks/example/example.c)
	$(link_plain_guest)

.PHONY: demo
demo:
	@.ci/packages install $(BUILD_PACKAGES)
	@$(MAKE) $(JOBS) products
	@benchmarks/example/demo.sh $(BUILD)

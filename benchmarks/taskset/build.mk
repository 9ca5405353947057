$(BUILD)/lib/taskset.a: $(call guest_objects,$(wildcard benchmarks/taskset/*.[cS]))
	$(archive_guest)

$(BUILD)/guests/taskset.elf: $(BUILD)/lib/taskset.a $(KERNEL)
	$(link_kernel_guest)

PRODUCTS += $(BUILD)/guests/taskset.elf

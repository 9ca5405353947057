# The IDEA cipher, and idea.elf, which runs it with no kernel.
IDEA_SOURCES := benchmarks/audio/idea.c
PRODUCTS += $(BUILD)/guests/idea.elf

$(BUILD)/guests/idea.elf: $(call guest_objects,benchmarks/audio/idea_tool.c benchmarks/tool.c $(IDEA_SOURCES))
	$(link_plain_guest)

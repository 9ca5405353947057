# apps.elf holds all three applications. apps.a is there for --policy to link again.
APPS_SOURCES = benchmarks/apps/main.c benchmarks/audio/audio_app.c benchmarks/mpeg/mpeg_app.c \
	$(IDEA_SOURCES) $(MPEG_CODEC_SOURCES) $(GUI_SOURCES)
PRODUCTS += $(if $(wildcard rtos/kernel/*.c),$(BUILD)/guests/apps.elf $(BUILD)/lib/apps.a)

.SECONDEXPANSION:
$(BUILD)/lib/apps.a: $$(call guest_objects,$$(APPS_SOURCES))
	$(archive_guest)

$(BUILD)/guests/apps.elf: $(BUILD)/lib/apps.a $(KERNEL)
	$(link_kernel_guest)

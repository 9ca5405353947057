BUILD_PACKAGES += libpng-dev
HOST_LIBRARIES += libpng

$(BUILD)/obj/sim/screen/canvas.o: $(BUILD)/generated/font_glyphs.h

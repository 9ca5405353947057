# The kernel: its library, link script and headers go where `lparm cc` finds them.
KERNEL_SOURCES := $(wildcard rtos/kernel/*.[cS] rtos/library/*.[cS] rtos/voltage/*.c rtos/policies/*.c)
KERNEL_HEADERS := $(addprefix $(BUILD)/include/lparm/,$(notdir $(wildcard rtos/include/lparm/*.h devices/include/lparm/*.h)))
KERNEL := $(BUILD)/lib/liblparm.a $(BUILD)/lib/lparm.ld $(BUILD)/lib/lparm.specs

# Each policy's file defines `lparm_policy`, just as a user's does.
$(BUILD)/guest-obj/rtos/policies/%.o: GUEST_CPPFLAGS += -Dlparm_policy=lparm_policy_$(basename $(@F))

define archive_guest
@mkdir -p $(@D)
@rm -f $@
@arm-none-eabi-ar rcsD $@ $(filter %.o,$^)
endef

# The recipe for a program on the kernel. Its prerequisites are its objects or archives, and $(KERNEL).
# A bundled workload NAME is $(BUILD)/lib/NAME.a, made by archive_guest, so that --policy can link it again.
define link_kernel_guest
@mkdir -p $(@D)
@echo "  LINK  $@"
@$(GUEST_CC) $(GUEST_CFLAGS) -L$(BUILD)/lib --specs=$(BUILD)/lib/lparm.specs $(filter-out $(KERNEL),$^) -o $@
endef

$(BUILD)/lib/liblparm.a: $(call guest_objects,$(KERNEL_SOURCES))
	$(archive_guest)

$(BUILD)/lib/lparm.%: rtos/lparm.%
	@install -D -m 644 $< $@

$(BUILD)/include/lparm/%.h: rtos/include/lparm/%.h
	@install -D -m 644 $< $@

$(BUILD)/include/lparm/%.h: devices/include/lparm/%.h
	@install -D -m 644 $< $@

PRODUCTS += $(if $(KERNEL_SOURCES),$(KERNEL)) $(KERNEL_HEADERS)

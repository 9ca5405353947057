BUILD_PACKAGES += libinih-dev
HOST_LIBRARIES += inih

$(BUILD)/obj/sim/machine/built_in_machines.o: $(wildcard sim/machine/machines/*.ini)

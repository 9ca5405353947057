#include "devices/device.h"

extern const Device speed_device, counters_device, clock_device, sleep_device, interrupts_device, uart_device,
    trace_port_device, boot_device;

const Device *const device_table[DEVICES_MAX] = {
    &speed_device,      &counters_device, &clock_device,      &sleep_device,
    &interrupts_device, &uart_device,     &trace_port_device, &boot_device,
};

// SPDX-License-Identifier: MIT
#include <errno.h>

#include "advice.h"

const char *open_advice(int error)
{
	switch (error) {
	case -ENOENT:
	case -ENODEV:
	case -ENXIO:
		return "Load the driver with 'modprobe binder_linux', or name another device.";
	case -EACCES:
	case -EPERM:
		return "Run this as root, or have root open the device to you with chmod or udev.";
	default:
		return "'binderctl doctor' lists the devices and checks the driver.";
	}
}

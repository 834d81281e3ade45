// SPDX-License-Identifier: MIT
/* binderctl doctor: what is wrong with the setup, and how to mend it. */
#include "base/status.h"
#include "cli/command.h"
#include "doctor/doctor.h"

static enum status run_doctor(char **arguments)
{
	return examine_machine() ? STATUS_OK : STATUS_FAILED;
}

const struct command doctor_command = {
	.name = "doctor",
	.synopsis = "",
	.summary = "Check the setup, and give fixes.",
	.letters = "jt",
	.run = run_doctor,
};

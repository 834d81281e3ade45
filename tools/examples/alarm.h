/* SPDX-License-Identifier: MIT */
/* What the alarm server and its clients agree on. */
#ifndef ALARM_H
#define ALARM_H

#define ALARM_SERVICE		"alarm"
#define ALARM_INTERFACE		"example.IAlarm"
#define LISTENER_INTERFACE	"example.IAlarmListener"

enum {
	/* -> i64 milliseconds since the machine started */
	ALARM_NOW = 1,
	/* i32 milliseconds, string label, object listener, fd to log to */
	ALARM_SET = 2,
};

enum {
	/* oneway: string label */
	LISTENER_RING = 1,
};

#endif

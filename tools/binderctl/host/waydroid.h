/* SPDX-License-Identifier: MIT */
/* Waydroid's files, and what its container is doing. */
#ifndef HOST_WAYDROID_H
#define HOST_WAYDROID_H

#define WAYDROID_CONFIG		"/var/lib/waydroid/waydroid.cfg"
#define WAYDROID_PROPERTIES	"/var/lib/waydroid/waydroid_base.prop"

enum waydroid_state {
	WAYDROID_STOPPED,
	WAYDROID_RUNNING,
	WAYDROID_IDLE,		/* frozen until a window is opened */
};

/* Any user can tell. */
enum waydroid_state waydroid_state(void);

#endif

/* SPDX-License-Identifier: MIT */
/* android.os.IServiceManager, for the library and for binder-servicemanager. */
#ifndef CB_SERVICE_PROTOCOL_H
#define CB_SERVICE_PROTOCOL_H

#include "cbinder.h"

#define MANAGER_INTERFACE		"android.os.IServiceManager"
#define MANAGER_CALLBACK_INTERFACE	"android.os.IServiceCallback"
#define MANAGER_CLIENTS_INTERFACE	"android.os.IClientCallback"
#define MANAGER_OWN_NAME		"manager"
#define MANAGER_NAME_LENGTH		127

enum {
	ANDROID_OLDEST	= 11,
	ANDROID_DEFAULT	= 14,
	ANDROID_NEWEST	= 16,
};

/* Up to MANAGER_DEBUG_INFO, these are also the codes of Android 14. */
enum manager_method {
	MANAGER_NO_METHOD,
	MANAGER_GET,		/* name -> object */
	MANAGER_CHECK,		/* name -> object */
	MANAGER_ADD,		/* name, object, allow isolated, dump priority */
	MANAGER_LIST,		/* dump priorities -> names */
	MANAGER_SUBSCRIBE,	/* name, callback */
	MANAGER_UNSUBSCRIBE,	/* name, callback */
	MANAGER_IS_DECLARED,	/* name -> bool */
	MANAGER_INSTANCES,	/* interface -> names */
	MANAGER_APEX,		/* name -> string or null */
	MANAGER_APEX_NAMES,	/* apex -> names */
	MANAGER_CONNECTION,	/* name -> parcelable or null */
	MANAGER_WATCH_CLIENTS,	/* name, object, callback */
	MANAGER_UNREGISTER,	/* name, object */
	MANAGER_DEBUG_INFO,	/* -> parcelables of name and pid */
	MANAGER_GET_UNION,	/* name -> Service */
	MANAGER_CHECK_UNION,	/* name -> Service */
	MANAGER_CHECK_ACCESS,	/* a caller's identity, name, permission -> bool */
	MANAGER_METHODS
};

/* The member of the union Service that holds an ordinary object. */
#define MANAGER_SERVICE_TAG	0

enum {
	MANAGER_CALLBACK_REGISTERED	= 1,	/* oneway: name, object */
	MANAGER_CLIENTS_CHANGED		= 1,	/* oneway: object, whether it has clients */
};

/* Android's dumpsys lists services by class. Everything else asks for all. */
enum {
	MANAGER_PRIORITY_DEFAULT	= 0x8,
	MANAGER_PRIORITY_ALL		= 0xf,
	MANAGER_LAZY			= 1 << 30,
};

/* Each gives 0 for what that version of Android lacks. */
uint32_t cb_manager_code(int android, enum manager_method method);
enum manager_method cb_manager_method(int android, uint32_t code);

bool cb_is_service_name(const char *name);

#endif

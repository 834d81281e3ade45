// SPDX-License-Identifier: MIT
/* Opening and closing, which join the layers together. */
#include <stdlib.h>

#include "call/async.h"
#include "core/background.h"
#include "core/driver.h"
#include "core/error.h"
#include "exchange/exchange.h"
#include "exchange/visit.h"
#include "listen/loop.h"
#include "listen/pool.h"
#include "object/invoke.h"
#include "object/object.h"
#include "object/proxy.h"
#include "service/cache.h"
#include "service/comeback.h"
#include "service/duty.h"
#include "service/notice.h"

static void catch_up(struct cbinder *binder)
{
	cb_pool_retry(binder);
	cb_comeback_catch_up(binder);
	cb_duty_retry(&binder->notices.duty);
}

static const struct cb_handlers handlers = {
	.invoke = cb_object_invoke,
	.lend = cb_object_lend,
	.unlend = cb_object_unlend,
	.keep = cb_object_keep,
	.died = cb_proxy_died,
	.spawn = cb_pool_grow,
	.catch_up = catch_up,
};

const char *cbinder_default_device(void)
{
	const char *device = secure_getenv("BINDER_DEVICE");

	return device && *device ? device : "/dev/binder";
}

static const char *open_failure_text(int error)
{
	switch (error) {
	case -ENOENT:
		return "There is no such binder device";
	case -ENODEV:
	case -ENXIO:
		return "No binder driver is behind that device";
	case -EACCES:
		return "Permission denied for the binder device";
	default:
		return NULL;
	}
}

int cbinder_open(const char *device, struct cbinder **result)
{
	struct cbinder *binder;
	int error;

	*result = NULL;
	error = cb_visits_init();
	if (error)
		return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);

	binder = cb_connection_new();
	if (!binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	error = cb_driver_open(binder, device ?: cbinder_default_device());
	if (error) {
		cb_drop(binder);
		return cb_fail(CBINDER_FROM_DRIVER, error, open_failure_text(error));
	}
	binder->handlers = &handlers;
	cb_comeback_init(binder);
	cb_notices_init(binder);
	*result = binder;
	return cb_succeed();
}

void cbinder_close(struct cbinder *binder)
{
	if (!binder)
		return;
	cbinder_stop(binder);
	cb_async_cancel_all(binder);
	cb_pool_join(binder);
	cb_background_join(binder);

	pthread_mutex_lock(&binder->close_lock);
	binder->closed = true;
	pthread_mutex_unlock(&binder->close_lock);
	cb_loop_close(binder);
	cb_driver_close(binder);

	cb_cache_clear(binder);
	cb_comeback_clear(binder);
	cb_notices_clear(binder);
	cb_objects_unlend_all(binder);
	cb_visits_forget_closed();
	cb_drop(binder);
}

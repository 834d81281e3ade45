/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_TASK_H
#define CB_CORE_TASK_H

#include <stddef.h>

#define container_of(member, type, name)	((type *)((char *)(member) - offsetof(type, name)))

/* Work for another thread. It lies within what it works on, so queueing it cannot fail. */
struct cb_task {
	struct cb_task *next;
	void (*run)(struct cb_task *task);
};

struct cb_tasks {
	struct cb_task *first, *last;
};

static inline void cb_tasks_append(struct cb_tasks *tasks, struct cb_task *task)
{
	task->next = NULL;
	if (tasks->first)
		tasks->last->next = task;
	else
		tasks->first = task;
	tasks->last = task;
}

static inline struct cb_task *cb_tasks_take(struct cb_tasks *tasks)
{
	struct cb_task *task = tasks->first;

	if (task)
		tasks->first = task->next;
	return task;
}

#endif

// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/json_scan.h"
#include "base/memory.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/files.h"
#include "host/runtimes.h"

#define ID_LENGTH	64
#define DOCKER_CONFIG	"/etc/docker/daemon.json"
/* One list for each storage driver, and one more of the containers that go when they end. */
#define PODMAN_LISTS	"/var/lib/containers/storage/*-containers/*containers.json"

static bool is_id(const char *word)
{
	return strlen(word) == ID_LENGTH && consists_of(word, DIGITS "abcdef");
}

static const char *docker_name(const char *id)
{
	const char *config = strchr(read_text(DOCKER_CONFIG) ?: "", '{');
	const char *const roots[] = {
		scan_string(scan_member(config, "data-root")) ?: "/var/lib/docker",
		"/var/snap/docker/common/var-lib-docker",
	};

	for (size_t i = 0; i < ARRAY_SIZE(roots); i++) {
		const char *path = text("%s/containers/%s/config.v2.json", roots[i], id);
		const char *name = scan_string(scan_member(read_text(path), "Name"));

		if (name)
			return after(name, "/");
	}
	return NULL;
}

static const char *name_in_list(const char *list, const char *id)
{
	for (const char *entry = scan_first(list); entry; entry = scan_next(entry)) {
		if (!strcmp(scan_string(scan_member(entry, "id")) ?: "", id))
			return scan_string(scan_first(scan_member(entry, "names")));
	}
	return NULL;
}

static const char *podman_name(const char *id)
{
	struct records lists = find_matches(PODMAN_LISTS);
	const char *name = NULL, **path;

	for_each_record(path, &lists)
		name = name ?: name_in_list(read_text(*path), id);
	free(lists.items);
	return name;
}

static bool is_lxc_container(const char *name)
{
	static const char *const homes[] = {
		"/var/lib/lxc", "/var/lib/waydroid/lxc", "/var/lib/incus/containers",
		"/var/lib/lxd/containers", "/var/snap/lxd/common/lxd/containers",
	};

	for (size_t i = 0; i < ARRAY_SIZE(homes); i++) {
		if (exists(text("%s/%s", homes[i], name)))
			return true;
	}
	return false;
}

/* LXC adds "-1" and so on if an earlier start has left its cgroup behind. */
static const char *lxc_name(const char *name)
{
	const char *dash = strrchr(name, '-'), *shorter;

	if (!dash || dash == name || !consists_of(dash + 1, DIGITS) || is_lxc_container(name))
		return name;
	shorter = text("%.*s", (int)(dash - name), name);
	return is_lxc_container(shorter) ? shorter : name;
}

/* In the name of a scope, systemd writes a dash as \x2d. */
static const char *machine_name(const char *unit)
{
	return replaced(unit, "\\x2d", "-");
}

/* The forms of a container's cgroup. Its key is what is between @prefix and @suffix. */
static const struct form {
	const char *parent;	/* NULL for any */
	const char *prefix, *suffix;
	bool key_is_id;
	const char *(*name)(const char *key);
} forms[] = {
	{ NULL,			"docker-",		".scope",	true,	docker_name },
	{ NULL,			"",			"",		true,	docker_name },
	{ NULL,			"libpod-",		".scope",	true,	podman_name },
	{ NULL,			"libpod-",		"",		true,	podman_name },
	{ NULL,			"libpod-payload-",	"",		true,	podman_name },
	{ NULL,			"lxc.payload.",		"",		false,	lxc_name },
	{ "lxc",		"",			"",		false,	lxc_name },
	{ NULL,			"systemd-nspawn@",	".service",	false,	machine_name },
	{ "machine.slice",	"machine-",		".scope",	false,	machine_name },
	{ "machine.slice",	"",			".scope",	false,	machine_name },
};

static const char *key_in(const struct form *form, const char *parent, const char *cgroup)
{
	const char *key = after(cgroup, form->prefix);

	if (!key || !has_suffix(key, form->suffix) ||
	    (form->parent && strcmp(form->parent, parent)))
		return NULL;
	key = text("%.*s", (int)(strlen(key) - strlen(form->suffix)), key);
	return !form->key_is_id || is_id(key) ? key : NULL;
}

/* The outermost cgroup of a known form counts, since a container names those below its own. */
static const char *name_by_path(const char *path)
{
	const char *parent = "", *cgroup;

	for (; (cgroup = next_word(&path, "/")); parent = cgroup) {
		for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
			const char *key = key_in(&forms[i], parent, cgroup);

			if (key)
				return forms[i].name(key);
		}
	}
	return NULL;
}

const char *runtime_name(const char *cgroups)
{
	const char *line, *name = NULL;

	while (!name && (line = next_word(&cgroups, "\n")))
		name = name_by_path(strchrnul(line, '/'));
	return name;
}

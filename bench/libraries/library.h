/* SPDX-License-Identifier: MIT */
/*
 * One library's way to serve and to call "int add(int a, int b)", as AIDL lays it out:
 * a token and two numbers one way, and "no exception" and the sum back.
 */
#ifndef BENCH_LIBRARY_H
#define BENCH_LIBRARY_H

#define DEVICE		"/dev/binder"
#define SERVICE		"arithmetic"
#define INTERFACE	"org.example.IArithmetic"
#define CODE_ADD	1

/* Calls @ready when the service is published, and then serves on this thread for good. */
void library_serve(void (*ready)(void));
void library_connect(void);
int library_add(int a, int b);

#endif

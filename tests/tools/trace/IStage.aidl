// SPDX-License-Identifier: MIT
package test;

/** The service of rig/stage.c. It ignores the arguments of answer(). */
interface IStage {
	void answer(int number, String tag, in byte[] filler);
	void hang();
	void relay(String service, int code);
	byte[] large();
	int echo(int header, int value);
	void fail(int status);
}

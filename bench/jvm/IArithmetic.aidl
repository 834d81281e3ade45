// SPDX-License-Identifier: MIT
package jvm;

interface IArithmetic {
	int add(int a, int b);
}

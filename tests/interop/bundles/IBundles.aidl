// SPDX-License-Identifier: MIT
package bundles;

import android.os.Bundle;
import android.os.WorkSource;

interface IBundles {
    // Checks the samples, gives its own, and takes the list's first element away.
    Bundle exchange(in Bundle samples, in Bundle none, in WorkSource blamed, inout List list) = 10;

    // Gives a map, the samples, and a list of two elements.
    Map show(out Bundle samples, out List list) = 11;

    // Throws a service-specific exception, with its stack trace.
    void fail(int number) = 12;
}

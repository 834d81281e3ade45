// SPDX-License-Identifier: MIT
package bundles;

import android.os.Bundle;
import android.os.WorkSource;

interface IBundles {
    // Checks the samples, gives its own, and takes the list's first element away.
    Bundle exchange(in Bundle samples, in Bundle none, in WorkSource blamed, inout List list) = 10;
}

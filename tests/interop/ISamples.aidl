// SPDX-License-Identifier: MIT
package test;

// The part of peers/samples.cpp that AIDL can describe. Debian's aidl has none of these types.
interface ISamples {
    @Backing(type="byte") enum Narrow { ONE = 1, MINUS_TWO = -2 }
    @Backing(type="int") enum Middle { ONE = 1, LARGE = 70000 }
    @Backing(type="long") enum Wide { ONE = 1, LARGE = 1L << 40 }
    union Choice { int number; String name; }

    // Ends its process unless the arguments are its samples, and gives those.
    void exchangeTyped(inout Narrow narrow, inout Middle middle, inout Wide wide,
            inout Narrow[] narrows, inout Middle[] middles, inout Wide[] wides,
            inout Choice[] choices, inout @nullable Choice none, inout byte[3] letters,
            inout int[2][2] square, inout IBinder[] objects) = 4;
}

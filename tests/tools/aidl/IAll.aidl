// SPDX-License-Identifier: MIT
/* Each construct of the language, and each type that can be sent. */
package test.all;

import android.os.Bundle;
import elsewhere.Absent;

parcelable Opaque cpp_header "opaque.h" ndk_header "opaque.h" rust_type "crate::Opaque";
parcelable Outer.Inner<T>;

@VintfStability @JavaDerive(equals=true, toString=true)
parcelable Point {
    const int ORIGIN = -(1 << 3) + 010 % 4;
    int x = ORIGIN;
    double y = 2.5f;
}

@SuppressWarnings(value={"untyped-collection"})
interface IAll {
    const int WIDTH = 2;
    const @utf8InCpp String GREETING = "hel" + "lo\n";

    enum Small { NONE, ONE, LAST = 0xffu8, }
    @Backing(type="int")
    enum Flags { A = 1 << 0, B = 1 << 1, BOTH = A | Flags.B, NEXT, TOP = 0x8000_0000 }
    @Backing(type="long") enum Big { HIGH = 1L << 40, MASK = 0xffffffff }
    union Choice { int number = 1; String text; Point point; }
    parcelable Box { int before; Opaque opaque; int after; }
    parcelable Chain { @nullable(heap=true) Chain next; }
    parcelable Generic<T, U> {
        char letter = 'x';
        int[] list = { 1, 2 };
        Small small = Small.ONE;
        ParcelableHolder holder;
    }
    @Descriptor("old.IListener") oneway interface IListener { void hear(int what); }

    void numbers(boolean z, byte b, char c, int i, long l, float f, double d);
    oneway void text(String s, int after);
    void objects(IBinder a, @nullable IListener b, int after);
    void files(in FileDescriptor raw, in ParcelFileDescriptor wrapped, int after);
    void enums(Small small, in Small[] smalls, Flags flags, Big big);
    void arrays(in byte[] bytes, in List<String> strings, in int[WIDTH][1] fixed);
    void point(in Point point, int after);
    void choice(in Choice choice);
    void opaque(in Opaque opaque, int after);
    void box(in Box box, int after);
    void absent(Absent absent, int after);
    void chain(in Chain chain);
    void bundle(in Bundle bundle, int after);
    void maps(in Map<String, List<Point>> typed, in Map untyped, in List list);
    void label(in CharSequence label, int after);
    int results(out int[] room, inout String[] both, out Point point, out int[2] pair);
    void generic(in Generic<int, Outer.Inner<String>> generic);
    IBinder object(out int[] after);
}

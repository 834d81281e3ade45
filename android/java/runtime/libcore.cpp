// SPDX-License-Identifier: MIT
//
// The native half of the stand-ins for Android's core library, and the NDK's three
// calls on a FileDescriptor, whose number OpenJDK keeps in a field of another name.

#include <android/file_descriptor_jni.h>
#include <nativehelper/ScopedUtfChars.h>

static jclass descriptor_class(JNIEnv *env)
{
	static const jobject type = env->NewGlobalRef(env->FindClass("java/io/FileDescriptor"));

	return static_cast<jclass>(type);
}

static jfieldID number_field(JNIEnv *env)
{
	return env->GetFieldID(descriptor_class(env), "fd", "I");
}

jobject AFileDescriptor_create(JNIEnv *env)
{
	jclass type = descriptor_class(env);

	return env->NewObject(type, env->GetMethodID(type, "<init>", "()V"));
}

int AFileDescriptor_getFd(JNIEnv *env, jobject fd)
{
	return env->GetIntField(fd, number_field(env));
}

void AFileDescriptor_setFd(JNIEnv *env, jobject fd, int number)
{
	env->SetIntField(fd, number_field(env), number);
}

static jobject wrap(JNIEnv *env, int number)
{
	jobject fd = AFileDescriptor_create(env);

	if (fd)
		AFileDescriptor_setFd(env, fd, number);
	return fd;
}

// Returns a system call's result, with an ErrnoException pending if it failed.
static int checked(JNIEnv *env, int result)
{
	if (result >= 0)
		return result;

	int error = errno;
	jclass type = env->FindClass("android/system/ErrnoException");
	jmethodID constructor = env->GetMethodID(type, "<init>", "(Ljava/lang/String;I)V");
	jstring message = env->NewStringUTF(strerror(error));

	env->Throw(static_cast<jthrowable>(env->NewObject(type, constructor, message, error)));
	return result;
}

extern "C" {

jint Java_android_system_Os_getNumber(JNIEnv *env, jclass, jobject fd)
{
	return AFileDescriptor_getFd(env, fd);
}

void Java_android_system_Os_setNumber(JNIEnv *env, jclass, jobject fd, jint number)
{
	AFileDescriptor_setFd(env, fd, number);
}

jint Java_android_system_Os_getpid(JNIEnv *, jclass)
{
	return getpid();
}

jint Java_android_system_Os_getuid(JNIEnv *, jclass)
{
	return getuid();
}

jobject Java_android_system_Os_open(JNIEnv *env, jclass, jstring path, jint flags, jint mode)
{
	ScopedUtfChars name(env, path);

	if (!name.c_str())
		return nullptr;

	int number = checked(env, open(name.c_str(), flags, mode));

	return number < 0 ? nullptr : wrap(env, number);
}

jobjectArray Java_android_system_Os_pipe2(JNIEnv *env, jclass, jint flags)
{
	int ends[2];

	if (checked(env, pipe2(ends, flags)) < 0)
		return nullptr;

	jobjectArray fds = env->NewObjectArray(2, descriptor_class(env), nullptr);

	for (int i = 0; fds && i < 2; i++)
		env->SetObjectArrayElement(fds, i, wrap(env, ends[i]));
	return fds;
}

jint Java_android_system_Os_fcntlInt(JNIEnv *env, jclass, jobject fd, jint command, jint argument)
{
	return checked(env, fcntl(AFileDescriptor_getFd(env, fd), command, argument));
}

void Java_android_system_Os_close(JNIEnv *env, jclass, jobject fd)
{
	int number = AFileDescriptor_getFd(env, fd);

	AFileDescriptor_setFd(env, fd, -1);
	checked(env, close(number));
}

void Java_libcore_util_NativeAllocationRegistry_applyFreeFunction(JNIEnv *, jclass,
								  jlong destructor, jlong pointer)
{
	reinterpret_cast<void (*)(void *)>(destructor)(reinterpret_cast<void *>(pointer));
}

}

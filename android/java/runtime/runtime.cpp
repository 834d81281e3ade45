// SPDX-License-Identifier: MIT
//
// What app_process does for Android's JNI, done for OpenJDK: it registers the
// native methods, makes each native thread a Java thread, and starts the pool.

#include <android_runtime/AndroidRuntime.h>
#include <binder/ProcessState.h>
#include <nativehelper/JNIHelp.h>

int register_android_os_Binder(JNIEnv *env);

namespace android {
int register_android_os_MessageQueue(JNIEnv *env);
int register_android_os_Parcel(JNIEnv *env);
int register_android_os_ServiceManager(JNIEnv *env);
int register_android_os_SystemClock(JNIEnv *env);
int register_android_util_Log(JNIEnv *env);
}

using namespace android;

static JavaVM *java_vm;

JNIEnv *AndroidRuntime::getJNIEnv()
{
	void *env = nullptr;

	java_vm->GetEnv(&env, JNI_VERSION_1_6);
	return static_cast<JNIEnv *>(env);
}

int AndroidRuntime::registerNativeMethods(JNIEnv *env, const char *name,
					  const JNINativeMethod *methods, int count)
{
	return jniRegisterNativeMethods(env, name, methods, count);
}

static void run_attached(android_thread_func_t entry, void *data, const std::string &name)
{
	JavaVMAttachArgs arguments = { JNI_VERSION_1_6, name.c_str(), nullptr };
	JNIEnv *env;

	androidSetThreadName(name.c_str());
	if (java_vm->AttachCurrentThreadAsDaemon(&env, &arguments) != JNI_OK)
		abort();
	entry(data);
	java_vm->DetachCurrentThread();
}

// libutils starts each thread that the driver asks for through this.
static int create_thread(android_thread_func_t entry, void *data, const char *name,
			 int32_t /* priority */, size_t /* stack size */, android_thread_id_t *id)
{
	std::thread thread(run_attached, entry, data, std::string(name ? name : "native"));

	if (id)
		*id = reinterpret_cast<android_thread_id_t>(thread.native_handle());
	thread.detach();
	return true;
}

jint JNI_OnLoad(JavaVM *vm, void *)
{
	java_vm = vm;
	androidSetCreateThreadFunc(create_thread);

	JNIEnv *env = AndroidRuntime::getJNIEnv();

	// Log and SystemClock come first: the other classes use them as they initialize.
	if (register_android_util_Log(env) || register_android_os_SystemClock(env) ||
	    register_android_os_Binder(env) || register_android_os_Parcel(env) ||
	    register_android_os_ServiceManager(env) || register_android_os_MessageQueue(env))
		return JNI_ERR;
	ProcessState::self()->startThreadPool();
	return JNI_VERSION_1_6;
}

# SPDX-License-Identifier: MIT
#
# For Fedora, RHEL and openSUSE. "make dist" writes the tarball that it builds from.

%global libexec %{_prefix}/libexec/%{name}
%global paths PREFIX=%{_prefix} LIBDIR=%{_libdir} MOUNTDIR=%{_sbindir}

# DKMS has work to do for each kernel that has headers, and skips those that are too old.
%define dkms_install() \
dkms add -m %1 -v %{version} || : \
for build in /lib/modules/*/build; do \
    kernel=${build#/lib/modules/} \
    [ ! -e "$build/Makefile" ] || dkms install -m %1 -v %{version} -k "${kernel%%/build}" || : \
done

Name:           binder-linux
Version:        1.2.0
Release:        1%{?dist}
Summary:        Android's binder IPC driver as a loadable module, and its tools
License:        GPL-2.0-only AND MIT
Source0:        %{name}-%{version}.tar.gz
BuildRequires:  gcc
BuildRequires:  make

%description
Binder carries the calls between Android's processes.

%package dkms
Summary:        Android's binder IPC driver as a loadable module (DKMS)
BuildArch:      noarch
Requires:       dkms
Requires:       kmod
Requires:       util-linux
Requires(preun): dkms
Recommends:     %{name}-tools

%description dkms
Binder carries the calls between Android's processes, and containers such as
Waydroid and redroid need it in the host's kernel. This package has DKMS build
the module binder_linux, with binderfs, for each kernel that has headers.

%package -n ashmem-linux-dkms
Summary:        Android's ashmem driver as a loadable module (DKMS)
BuildArch:      noarch
Requires:       dkms
Requires(preun): dkms

%description -n ashmem-linux-dkms
Android 10 and earlier share memory only through /dev/ashmem. This package has
DKMS build the module ashmem_linux for each kernel that has headers.

%package tools
Summary:        Service manager and diagnostic tool for binder IPC
License:        MIT

%description tools
binderctl lists and calls services, and says why a call failed or hangs.
binder-servicemanager is the registry of services; its unit is off by default.

%package -n libcbinder1
Summary:        C library for binder services and their clients
License:        MIT

%description -n libcbinder1
With libcbinder, a plain Linux program can offer, look up and call services in
Android's wire format.

%package -n libcbinder-devel
Summary:        Header and examples for libcbinder
License:        MIT
Requires:       libcbinder1%{?_isa} = %{version}-%{release}

%description -n libcbinder-devel
The header, the pkg-config file and examples for programs that use libcbinder.

%prep
%setup -q

%build
%make_build tools %{paths} CFLAGS="%{optflags}" LDFLAGS="%{?build_ldflags}"
for package in binder-linux ashmem-linux; do
    echo "RIVALS_OF=$package; set -- install" >$package.pre
    sed 's/%%/&&/g' packaging/refuse-rivals >>$package.pre
done

%install
%make_install install-ashmem %{paths} CFLAGS="%{optflags}" LDFLAGS="%{?build_ldflags}"
rm %{buildroot}%{_libdir}/libcbinder.a
chmod 755 %{buildroot}%{_libdir}/libcbinder.so.%{version}

%pre dkms -p /bin/bash -f binder-linux.pre

# The old package's scripts run after the new one's %%post, and may remove the same version.
%posttrans dkms
%dkms_install binder-linux

%preun dkms
dkms remove -m binder-linux -v %{version} --all || :
[ "$1" != 0 ] || %{libexec}/update-links --remove || :

%pre -n ashmem-linux-dkms -p /bin/bash -f ashmem-linux.pre

%posttrans -n ashmem-linux-dkms
%dkms_install ashmem-linux

%preun -n ashmem-linux-dkms
dkms remove -m ashmem-linux -v %{version} --all || :

# An upgrade leaves the manager running, because a new one would know none of the services.
%preun tools
if [ "$1" = 0 ] && [ -d /run/systemd/system ]; then
    systemctl disable --now binder-servicemanager.service || :
fi

%post -n libcbinder1 -p /sbin/ldconfig

%postun -n libcbinder1 -p /sbin/ldconfig

%files dkms
%license LICENSES/*
%doc %{_datadir}/doc/%{name}
%{_usrsrc}/%{name}-%{version}
%{libexec}
%{_sbindir}/mount.binder
%{_prefix}/lib/modprobe.d/%{name}.conf
%{_prefix}/lib/udev/rules.d/60-%{name}.rules
%{_mandir}/man8/mount.binder.8*

%files -n ashmem-linux-dkms
%license LICENSES/*
%{_usrsrc}/ashmem-linux-%{version}

%files tools
%license LICENSES/MIT
%{_bindir}/binderctl
%{_bindir}/binder-servicemanager
%{_prefix}/lib/systemd/system/binder-servicemanager.service
%{_datadir}/bash-completion/completions/binderctl
%dir %{_libdir}/wireshark
%dir %{_libdir}/wireshark/plugins
%{_libdir}/wireshark/plugins/binder.lua
%{_mandir}/man1/binderctl.1*
%{_mandir}/man8/binder-servicemanager.8*

%files -n libcbinder1
%license LICENSES/MIT
%{_libdir}/libcbinder.so.*

%files -n libcbinder-devel
%doc tools/examples
%{_includedir}/cbinder.h
%{_libdir}/libcbinder.so
%{_libdir}/pkgconfig/cbinder.pc
%{_mandir}/man3/cbinder.3*

%changelog
* Fri Dec 25 2026 Binderfor maintainers <maintainers@users.noreply.binderfor.example> - 1.2.0-1
- First RPM release. debian/changelog lists the changes.

/* SPDX-License-Identifier: MIT */
/* Android includes this, and uses nothing of it in our build. */

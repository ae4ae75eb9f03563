package keycloak

import "syscall"

// childAttributes puts Keycloak in a process group of its own, and ends it
// even when this process is killed.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
}

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// openBrowser reports whether there was a browser to give link to. The link is
// another party's, so it is one argument and never meets a shell.
func openBrowser(link string) bool {
	for _, command := range browsers() {
		args := strings.Fields(command)
		if _, err := exec.LookPath(command); err == nil {
			args = []string{command} // a path, which may hold spaces
		}
		if len(args) == 0 {
			continue
		}
		if i := slices.IndexFunc(args[1:], func(arg string) bool { return strings.Contains(arg, "%s") }); i >= 0 {
			args[i+1] = strings.Replace(args[i+1], "%s", link, 1)
		} else {
			args = append(args, link)
		}
		if cmd := exec.Command(args[0], args[1:]...); cmd.Start() == nil {
			go cmd.Wait() //nolint:errcheck // the link is printed too
			return true
		}
	}
	return false
}

// browsers returns the commands to try: those of BROWSER if it is set.
func browsers() []string {
	switch {
	case os.Getenv("BROWSER") != "":
		return filepath.SplitList(os.Getenv("BROWSER"))
	case runtime.GOOS == "darwin" && os.Getenv("SSH_CONNECTION") == "":
		return []string{"open"}
	case runtime.GOOS == "windows":
		return []string{"rundll32 url.dll,FileProtocolHandler"}
	case os.Getenv("WSL_DISTRO_NAME") != "":
		return []string{"wslview"}
	case os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "":
		return []string{"xdg-open"}
	}
	return nil
}

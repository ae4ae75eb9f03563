//go:build interop

package helm

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// A node does the part of a kubelet that the chart relies on. It runs each
// container as a process, with its mounts and ports moved to free ones.
type node struct {
	// existing has the files of the operator's own Secrets and ConfigMaps, by "Kind/name".
	existing map[string]map[string]string
	pods     []*pod
}

type pod struct {
	deployment
	root  string
	ports map[string]string // an address for each port's name
	moved *strings.Replacer
	cmd   *exec.Cmd
}

// start runs every replica of every Deployment, and returns when all pass their probes.
func (n *node) start(t *testing.T, r release) {
	for _, party := range parties {
		d := r.deployment(t, party)
		for range d.Replicas {
			p := &pod{deployment: d, root: t.TempDir(), ports: map[string]string{}}
			moves := []string{"/etc/aauth/", p.root + "/etc/aauth/"}
			for _, port := range p.server().Ports {
				p.ports[port.Name] = loopback.FreeAddress()
				moves = append(moves, fmt.Sprint("=:", port.Number), "="+p.ports[port.Name])
			}
			p.moved = strings.NewReplacer(moves...)
			for _, c := range d.Template.Spec.Init {
				n.mount(t, r, p, c)
				p.run(t, c, c.Args...)
				expect.NoError(t, os.RemoveAll(filepath.Join(p.root, "etc")))
			}
			n.mount(t, r, p, p.server())
			p.serve(t)
			n.pods = append(n.pods, p)
		}
	}
	for _, p := range n.pods {
		for _, probe := range []probe{p.server().Startup, p.server().Liveness, p.server().Readiness} {
			p.await(t, probe.Get.Port, probe.Get.Path, http.StatusOK, "ok")
		}
	}
}

// mount writes or updates a container's volumes, by swapping a link as a kubelet does.
func (n *node) mount(t *testing.T, r release, p *pod, c container) {
	for _, mount := range c.Mounts {
		var files map[string]string
		for _, v := range p.Template.Spec.Volumes {
			switch {
			case v.Name != mount.Name:
			case v.Secret.Name != "":
				files = n.existing["Secret/"+v.Secret.Name]
			default:
				if files = n.existing["ConfigMap/"+v.ConfigMap.Name]; files == nil {
					files = r.find(t, "ConfigMap", v.ConfigMap.Name).Data
				}
			}
		}
		if files == nil {
			t.Fatalf("nothing is there to mount at %s", mount.Path)
		}
		dir, version := filepath.Join(p.root, mount.Path), ".."+rand.Text()
		expect.NoError(t, os.MkdirAll(filepath.Join(dir, version), 0o700))
		for name, text := range files {
			expect.NoError(t, os.WriteFile(filepath.Join(dir, version, name), []byte(p.moved.Replace(text)), 0o440))
			if err := os.Symlink("..data/"+name, filepath.Join(dir, name)); !os.IsExist(err) {
				expect.NoError(t, err)
			}
		}
		expect.NoError(t, os.Symlink(version, filepath.Join(dir, "..data_tmp")))
		expect.NoError(t, os.Rename(filepath.Join(dir, "..data_tmp"), filepath.Join(dir, "..data")))
	}
}

// pick returns the pods that a Service selects.
func (n *node) pick(t *testing.T, r release, name string) (picked []*pod) {
	s := spec[service](t, r.find(t, "Service", name))
	for _, p := range n.pods {
		if selects(s.Selector, p.Template.Metadata.Labels) {
			picked = append(picked, p)
		}
	}
	return picked
}

// route gives mux the rules of each Ingress. Requests go to a Service's pods in turn.
func (n *node) route(t *testing.T, r release, mux *http.ServeMux) {
	for _, party := range parties {
		for _, rule := range spec[ingress](t, r.find(t, "Ingress", "id-"+party)).Rules {
			backend := rule.HTTP.Paths[0].Backend.Service
			turns := make(chan string, len(n.pods))
			for _, port := range spec[service](t, r.find(t, "Service", backend.Name)).Ports {
				for _, p := range n.pick(t, r, backend.Name) {
					if port.Name == backend.Port.Name {
						turns <- p.ports[port.Target]
					}
				}
			}
			if len(turns) == 0 {
				t.Fatalf("%s leads to no pod", rule.Host)
			}
			mux.Handle(rule.Host+rule.HTTP.Paths[0].Path, &httputil.ReverseProxy{Rewrite: func(req *httputil.ProxyRequest) {
				address := <-turns
				turns <- address
				req.SetURL(&url.URL{Scheme: "http", Host: address})
				req.SetXForwarded()
				req.Out.Host = req.In.Host
			}})
		}
	}
}

func (p *pod) server() container { return p.Template.Spec.Containers[0] }

// command has only the container's own variables, and the program that its image is named for.
func (p *pod) command(t *testing.T, c container, args []string) *exec.Cmd {
	program, _, _ := strings.Cut(path.Base(c.Image), ":")
	cmd := exec.CommandContext(t.Context(), filepath.Join(stacktest.BinDir(t), program))
	cmd.Dir, cmd.Env = p.root, []string{}
	for _, arg := range args {
		cmd.Args = append(cmd.Args, p.moved.Replace(arg))
	}
	for _, v := range c.Env {
		cmd.Env = append(cmd.Env, v.Name+"="+p.moved.Replace(v.Value))
	}
	return cmd
}

// run runs a command in a container to its end, and returns its output.
func (p *pod) run(t *testing.T, c container, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := p.command(t, c, args)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", c.Image, args, err, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func (p *pod) serve(t *testing.T) {
	log := expect.Value(os.Create(filepath.Join(p.root, "log")))(t)
	defer log.Close()
	p.cmd = p.command(t, p.server(), p.server().Args)
	p.cmd.Stderr = log
	expect.NoError(t, p.cmd.Start())
	t.Cleanup(func() {
		_ = p.cmd.Wait() // the end of the test has killed it
		if t.Failed() {
			t.Logf("%s:\n%s", p.server().Image, read(t, log.Name()))
		}
	})
}

func (p *pod) terminate(t *testing.T) { expect.NoError(t, p.cmd.Process.Signal(syscall.SIGTERM)) }

// await asks at a named port until the answer has the status and holds the text.
func (p *pod) await(t *testing.T, port, path string, status int, text string) {
	t.Helper()
	var last string
	client := &http.Client{Timeout: 5 * time.Second}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		resp, err := client.Get("http://" + p.ports[port] + path)
		if err != nil {
			last = err.Error()
			continue
		}
		body, _ := io.ReadAll(resp.Body) // a short one does not hold the text
		resp.Body.Close()
		if resp.StatusCode == status && strings.Contains(string(body), text) {
			return
		}
		last = resp.Status
	}
	t.Fatalf("%s: %s at port %q did not give %d with %q; the last answer was %s", p.server().Image, path, port, status, text, last)
}

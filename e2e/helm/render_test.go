//go:build interop

package helm

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/test/expect"
)

const (
	chart      = "../../deploy/helm/aauth"
	example    = "../../deploy/helm/example.yaml"
	everything = "testdata/everything.yaml"
)

var parties = []string{"agentprovider", "personserver", "accessserver", "gateway"}

type labels = map[string]string

// An object holds what the tests read of any kind of Kubernetes object.
type object struct {
	Kind     string
	Metadata metadata
	Data     map[string]string // of a ConfigMap
	Spec     yaml.Node
}

type metadata struct {
	Name                string
	Labels, Annotations labels
}

type selector struct {
	MatchLabels labels `yaml:"matchLabels"`
}

type deployment struct {
	Replicas int
	Selector selector
	Template struct {
		Metadata metadata
		Spec     podSpec
	}
}

type podSpec struct {
	Token        *bool `yaml:"automountServiceAccountToken"`
	ServiceLinks *bool `yaml:"enableServiceLinks"`
	GraceSeconds int   `yaml:"terminationGracePeriodSeconds"`
	Security     struct {
		NonRoot bool                  `yaml:"runAsNonRoot"`
		Seccomp struct{ Type string } `yaml:"seccompProfile"`
	} `yaml:"securityContext"`
	Init       []container `yaml:"initContainers"`
	Containers []container
	Volumes    []struct {
		Name      string
		ConfigMap struct{ Name string } `yaml:"configMap"`
		Secret    struct {
			Name string `yaml:"secretName"`
		}
	}
}

type container struct {
	Image string
	Args  []string
	Env   []struct{ Name, Value string }
	Ports []struct {
		Name   string
		Number int `yaml:"containerPort"`
	}
	Mounts []struct {
		Name string
		Path string `yaml:"mountPath"`
	} `yaml:"volumeMounts"`
	Security struct {
		Escalation   *bool `yaml:"allowPrivilegeEscalation"`
		ReadOnly     bool  `yaml:"readOnlyRootFilesystem"`
		Capabilities struct{ Add, Drop []string }
	} `yaml:"securityContext"`
	Startup   probe `yaml:"startupProbe"`
	Liveness  probe `yaml:"livenessProbe"`
	Readiness probe `yaml:"readinessProbe"`
}

type probe struct {
	Get struct{ Path, Port string } `yaml:"httpGet"`
}

type service struct {
	Selector labels
	Ports    []struct {
		Name   string
		Target string `yaml:"targetPort"`
	}
}

type ingress struct {
	TLS   []struct{ Hosts []string }
	Rules []struct {
		Host string
		HTTP struct {
			Paths []struct {
				Path    string
				Backend struct {
					Service struct {
						Name string
						Port struct{ Name string }
					}
				}
			}
		}
	}
}

type networkPolicy struct {
	Pods            selector `yaml:"podSelector"`
	Types           []string `yaml:"policyTypes"`
	Ingress, Egress []struct {
		From, To []yaml.Node
		Ports    []struct{ Port int }
	}
}

// A release is what the chart rendered.
type release struct {
	text    string
	objects []object
}

func helm(t *testing.T, args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("HELM_BIN"), "helm"), args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "KUBECONFIG="+os.DevNull), &stderr
	out, err := cmd.Output()
	if err != nil {
		err = errors.Join(err, errors.New(stderr.String()))
	}
	return string(out), err
}

// values returns Helm's flags for the example, with YAML texts laid over it.
func values(t *testing.T, overlays ...string) []string {
	flags := []string{"--values", example}
	for _, text := range overlays {
		file := filepath.Join(t.TempDir(), "values.yaml")
		expect.NoError(t, os.WriteFile(file, []byte(text), 0o600))
		flags = append(flags, "--values", file)
	}
	return flags
}

func render(t *testing.T, overlays ...string) release {
	t.Helper()
	r := release{text: expect.Value(helm(t, append([]string{"template", "id", chart}, values(t, overlays...)...)...))(t)}
	for decoder := yaml.NewDecoder(strings.NewReader(r.text)); ; {
		var o object
		err := decoder.Decode(&o)
		if errors.Is(err, io.EOF) {
			return r
		}
		expect.NoError(t, err)
		r.objects = append(r.objects, o)
	}
}

func (r release) find(t *testing.T, kind, name string) object {
	t.Helper()
	for _, o := range r.objects {
		if o.Kind == kind && o.Metadata.Name == name {
			return o
		}
	}
	t.Fatalf("there is no %s named %s", kind, name)
	return object{}
}

func spec[T any](t *testing.T, o object) (s T) {
	t.Helper()
	expect.NoError(t, o.Spec.Decode(&s))
	return s
}

func (r release) deployment(t *testing.T, party string) deployment {
	t.Helper()
	return spec[deployment](t, r.find(t, "Deployment", "id-"+party))
}

// selects reports whether a selector picks a pod, by more than being empty.
func selects(selector, pod labels) bool {
	for key, value := range selector {
		if pod[key] != value {
			return false
		}
	}
	return len(selector) > 0
}

func read(t *testing.T, file string) string { return string(expect.Value(os.ReadFile(file))(t)) }

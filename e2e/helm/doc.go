// Package helm tests the chart in deploy/helm without a cluster: it lints it,
// validates what it renders, and runs the real programs as the rendered pods say.
// It has the build tag "interop"; run it with `make test-helm`.
package helm

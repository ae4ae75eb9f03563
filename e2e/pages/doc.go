// Package pages tests the tour, the sample app and the dashboard in Chromium,
// against the real binaries. It has the build tag "browser".
package pages

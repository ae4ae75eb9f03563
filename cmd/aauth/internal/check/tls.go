package check

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"slices"
	"strings"
	"time"
)

const (
	// A certificate is near its end in its last two weeks, or, if it is one of
	// the short-lived, in the last sixth of its life: renewal is overdue by then.
	renewWithin   = 14 * 24 * time.Hour
	renewFraction = 6

	fixRenew = "Renew it, and see why that did not happen by itself."
)

// checkConnection reports on the first request, and says whether to go on.
func (c *checker) checkConnection(r reply) bool {
	switch {
	case r.status == 0:
		c.reportFailure(r.err)
		return false
	case r.tls == nil:
		c.warn(topicTLS, "Use https and a domain name in production.", "there is no TLS, which only development mode accepts")
	default:
		c.checkCertificates(r.tls)
	}
	return true
}

func (c *checker) reportFailure(err error) {
	if e, ok := errors.AsType[*tls.CertificateVerificationError](err); ok && len(e.UnverifiedCertificates) > 0 {
		c.reportCertificate(e)
		return
	}
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	_, noName := errors.AsType[*net.DNSError](err)
	// TLS alerts and the address guard's refusal have no exported types.
	switch text := err.Error(); {
	case notTLS:
		c.fault(topicTLS, "Turn TLS on for that port. In nginx: listen 443 ssl.", "the server does not speak TLS")
	case strings.Contains(text, "tls: ") && strings.Contains(text, "protocol version"):
		c.fault(topicTLS, "Allow both. In nginx: ssl_protocols TLSv1.2 TLSv1.3.", "the server speaks neither TLS 1.2 nor 1.3")
	case strings.Contains(text, "tls: "):
		c.fault(topicTLS, "See that the server has a certificate for this name, allows TLS 1.2 or 1.3, and asks clients for no certificate.",
			"the handshake failed: %v", err)
	case noName:
		c.fault(topicConnection, "Add the name to DNS. To try the server before that, give --host-map HOST=ADDRESS.", "%v", err)
	case strings.Contains(text, "allowed networks"):
		c.fault(topicConnection, "If that is meant, give the range with --allow-networks, here and to each party that calls this one.", "%v", err)
	default:
		c.fault(topicConnection, "See that the server runs, that DNS gives its address, and that no firewall is in the way.", "%v", err)
	}
}

func (c *checker) reportCertificate(e *tls.CertificateVerificationError) {
	leaf, last := e.UnverifiedCertificates[0], e.UnverifiedCertificates[len(e.UnverifiedCertificates)-1]
	_, wrongName := errors.AsType[x509.HostnameError](e.Err)
	_, unknown := errors.AsType[x509.UnknownAuthorityError](e.Err)
	now := c.now()
	outdated := slices.IndexFunc(e.UnverifiedCertificates, func(cert *x509.Certificate) bool { return now.After(cert.NotAfter) })
	switch {
	case wrongName:
		c.fault(topicTLS, "Get a certificate for this name, and see that the server picks it.",
			"the certificate is not for %s, but for %.200q", c.id.Host(), strings.Join(leaf.DNSNames, ", "))
	case outdated >= 0:
		cert := e.UnverifiedCertificates[outdated]
		c.fault(topicTLS, fixRenew, "the certificate of %.80q expired at %s", nameOf(cert), stamp(cert.NotAfter))
	case now.Before(leaf.NotBefore):
		c.fault(topicTLS, "Set the clocks of this machine and of the CA.", "the certificate is not valid until %s", stamp(leaf.NotBefore))
	case unknown && bytes.Equal(last.RawIssuer, last.RawSubject):
		c.fault(topicTLS, "Use a public CA, or give this certificate with --ca-roots, here and to each party that calls this one.",
			"the chain ends at %.80q, which is self-signed and not trusted", nameOf(last))
	case unknown:
		c.fault(topicTLS, "Serve the full chain, with its intermediate certificates. For a private CA, give --ca-roots.",
			"the chain stops short of a trusted root: %.80q is neither sent nor trusted", last.Issuer.String())
	default:
		c.fault(topicTLS, "Get a new server certificate.", "%v", e.Err)
	}
}

func (c *checker) checkCertificates(state *tls.ConnectionState) {
	firstToEnd := func(chain []*x509.Certificate) *x509.Certificate {
		return slices.MinFunc(chain, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) })
	}
	// A client needs only one chain, so the one that lasts longest counts.
	cert := firstToEnd(slices.MaxFunc(state.VerifiedChains, func(a, b []*x509.Certificate) int {
		return firstToEnd(a).NotAfter.Compare(firstToEnd(b).NotAfter)
	}))
	if cert.NotAfter.Sub(c.now()) < min(renewWithin, cert.NotAfter.Sub(cert.NotBefore)/renewFraction) {
		c.warn(topicTLS, fixRenew, "the certificate of %.80q expires soon, at %s", nameOf(cert), stamp(cert.NotAfter))
		return
	}
	c.ok(topicTLS, "%s, with a trusted chain for this name until %s", tls.VersionName(state.Version), stamp(cert.NotAfter))
}

func nameOf(cert *x509.Certificate) string {
	if len(cert.DNSNames) > 0 {
		return cert.DNSNames[0]
	}
	return cert.Subject.String()
}

func stamp(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 UTC") }

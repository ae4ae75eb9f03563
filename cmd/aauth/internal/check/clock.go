package check

import (
	"net/http"
	"time"
)

const (
	// maxSkew is how far ahead a draft 01 signature may be.
	maxSkew     = 5 * time.Second
	notableSkew = 2 * time.Second
)

// checkClock compares the server's time with the span in which it answered, so that
// a slow network is never taken for a wrong clock.
func (c *checker) checkClock(r reply) {
	earliest, err := http.ParseTime(r.header.Get("Date"))
	latest, clock := earliest.Add(time.Second), "the Date header, which may be a proxy's,"
	switch {
	case r.echo != nil:
		earliest, latest, clock = r.echo.Time, r.echo.Time, "the service's clock"
	case err != nil:
		c.skip(topicClock, "the server sent no Date header")
		return
	case r.header.Get("Age") != "" && r.header.Get("Age") != "0":
		c.skip(topicClock, "the answer came from a cache")
		return
	}
	skew, direction := earliest.Sub(r.received), "ahead of"
	if behind := r.sent.Sub(latest); behind > skew {
		skew, direction = behind, "behind"
	}
	const fix = "Run NTP on the server, and on this machine, which may be the one that is wrong."
	switch took := r.received.Sub(r.sent); {
	case skew > maxSkew:
		c.fault(topicClock, fix, "%s is %v %s this machine's; signatures fail from %v in draft 01, and from a minute in draft 11",
			clock, skew.Round(time.Second), direction, maxSkew)
	case skew > notableSkew:
		c.warn(topicClock, fix, "%s is %v %s this machine's", clock, skew.Round(time.Second), direction)
	case took > maxSkew:
		c.skip(topicClock, "the answer took %v, which is too long to tell", took.Round(time.Second))
	default:
		c.ok(topicClock, "%s agrees with this machine's", clock)
	}
}

package signin

import (
	"time"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/serve"
)

// Flags are the settings of sessions and of the limits on guessing, for a
// service to embed in its kong flags. The zero value means the defaults.
type Flags struct {
	SessionLifetime   time.Duration  `group:"Sign-in" name:"session-lifetime" default:"12h" help:"How long a person stays signed in."`
	SignInRate        ratelimit.Rate `group:"Sign-in" name:"sign-in-rate" default:"10/10m" help:"Wrong passwords allowed for one account, across replicas."`
	SignInAddressRate ratelimit.Rate `group:"Sign-in" name:"sign-in-address-rate" default:"50/10m" help:"Wrong passwords allowed from one address, across replicas. Unknown invitation and reset links have the same limit."`
	CodeRate          ratelimit.Rate `group:"Sign-in" name:"code-rate" default:"10/10m" help:"Wrong interaction codes allowed for one person, across replicas."`
	CodeAddressRate   ratelimit.Rate `group:"Sign-in" name:"code-address-rate" default:"50/10m" help:"Wrong interaction codes allowed from one address, across replicas."`
}

func defaultFlags() Flags {
	var f Flags
	if err := kong.ApplyDefaults(&f); err != nil {
		panic(err) // the tags above are wrong
	}
	return f
}

// OIDCFlags are the settings of sign-in through OpenID Connect, for a service
// to embed in its kong flags. A claim is named by a path with dots, such as
// realm_access.roles. An empty path maps nothing.
type OIDCFlags struct {
	Issuer       string       `group:"OpenID Connect sign-in" name:"oidc-issuer" placeholder:"URL" help:"Sign people in at this OpenID Connect provider instead of with passwords. Register the redirect URI ISSUER/login/callback there, where ISSUER is this server's."`
	ClientID     string       `group:"OpenID Connect sign-in" name:"oidc-client-id" placeholder:"ID" help:"This server's client id at the provider."`
	ClientSecret serve.Secret `group:"OpenID Connect sign-in" name:"oidc-client-secret" placeholder:"SECRET" help:"The client's secret."`
	Scopes       []string     `group:"OpenID Connect sign-in" name:"oidc-scopes" default:"profile,email" help:"Scopes to ask for beside openid."`

	UsernameClaim string `group:"OpenID Connect sign-in" name:"oidc-username-claim" default:"preferred_username" help:"The claim for the username, in the ID token or at userinfo."`
	EmailClaim    string `group:"OpenID Connect sign-in" name:"oidc-email-claim" default:"email" help:"The claim for the email address, which is dropped when email_verified is false."`
	NameClaim     string `group:"OpenID Connect sign-in" name:"oidc-name-claim" default:"name" help:"The claim for the full name."`
	TenantClaim   string `group:"OpenID Connect sign-in" name:"oidc-tenant-claim" default:"tenant" help:"The claim for the tenant."`
	RolesClaim    string `group:"OpenID Connect sign-in" name:"oidc-roles-claim" default:"roles" help:"The claim for the roles. Dots go into objects, as in realm_access.roles."`
	GroupsClaim   string `group:"OpenID Connect sign-in" name:"oidc-groups-claim" default:"groups" help:"The claim for the groups."`

	RolesFilter  []string `group:"OpenID Connect sign-in" name:"oidc-roles-filter" placeholder:"PATTERN" help:"Keep only the roles that match one of these, in which * stands for any text."`
	GroupsFilter []string `group:"OpenID Connect sign-in" name:"oidc-groups-filter" placeholder:"PATTERN" help:"Keep only the groups that match one of these, in which * stands for any text."`
}

// Package realm embeds the demo's Keycloak realm, so that a binary can import
// it outside the checkout.
package realm

import _ "embed" // for JSON

// JSON is the realm in Keycloak's import format. Its ${NAME:default}
// placeholders are filled from Keycloak's environment at import.
//
//go:embed aauth-realm.json
var JSON string

apiVersion: v2
name: aauth
description: An AAuth agent provider, Person Server, Access Server and gateway, each optional
type: application
version: 0.1.0
kubeVersion: ">=1.27.0-0"

/**
 * Real programs for tests to run against: an API server, the operator, hosts with sshd and HAProxy, and the traffic
 * through them. Start with {@link dev.edgegateway.lab.Edge}.
 */
package dev.edgegateway.lab;

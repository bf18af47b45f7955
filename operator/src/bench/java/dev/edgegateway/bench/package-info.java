/** The program behind hack/bench. It stands on the lab's fixtures, and no test runs it. */
package dev.edgegateway.bench;

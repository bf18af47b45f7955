/** The Perl program that runs on hosts: its text, its requests and replies as types, and the files that it stores. */
@NullMarked
package dev.edgegateway.host.protocol;

import org.jspecify.annotations.NullMarked;

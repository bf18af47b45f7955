package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record TimeoutsSpec(
        @JsonPropertyDescription("How long a server may take to accept, before the next is tried.")
        @Text(Syntax.DURATION)
        String connect,

        @JsonPropertyDescription("How long a client may be silent during an HTTP exchange.") @Text(Syntax.DURATION)
        String client,

        @JsonPropertyDescription("How long a server may be silent during an HTTP exchange.") @Text(Syntax.DURATION)
        String server,

        @JsonPropertyDescription(
                "How long a connection may be idle on the HTTPS and API ports, or as a WebSocket. On tcp ports and Services it holds only once one end has closed.")
        @Text(Syntax.DURATION)
        String tunnel,

        @JsonPropertyDescription(
                "How long an old HAProxy worker may keep its connections after a reload. Default: as long as they last.")
        @Text(Syntax.DURATION)
        @Nullable
        String drain) {
    public TimeoutsSpec {
        connect = requireNonNullElse(connect, "1s");
        client = requireNonNullElse(client, "50s");
        server = requireNonNullElse(server, "50s");
        tunnel = requireNonNullElse(tunnel, "1h");
    }
}

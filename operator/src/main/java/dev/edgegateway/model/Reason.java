package dev.edgegateway.model;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Locale;

/** Why something is not ready. The constants' names in CamelCase are public: they appear in status and Events. */
public enum Reason {
    PROGRESSING,
    SUSPENDED,
    SPEC_INVALID,
    SECRET_INVALID,
    /** The Secret does not exist, and may be about to come. Users see SecretInvalid. */
    SECRET_MISSING(SECRET_INVALID),
    HOST_UNREACHABLE,
    HOST_KEY_MISMATCH,
    AUTHENTICATION_FAILED,
    HOST_ERROR,
    INSTALL_FAILED,
    HAPROXY_TOO_OLD,
    FOREIGN_CONFIG,
    HOST_OWNED,
    WOULD_DROP_NAMES,
    WOULD_DROP_PORTS,
    MODE_MISMATCH,
    UNKNOWN_FORMAT,
    NO_WORKERS,
    NO_CONTROL_PLANES,
    NO_INGRESS_SERVICE,
    TEMPLATE_INVALID,
    /** The ConfigMap does not exist, and may be about to come. Users see TemplateInvalid. */
    TEMPLATE_MISSING(TEMPLATE_INVALID),
    CONFIG_INVALID,
    PORT_IN_USE,
    ADDRESS_MISSING,
    WRITE_FAILED,
    RELOAD_FAILED,
    ROLLOUT_HALTED,
    SERVICE_STOPPED,
    NOT_SERVING,
    GATEWAY_API_UNAVAILABLE,
    WATCH_FAILED,
    LEASE_NOT_RENEWED,
    OPERATOR_ERROR,
    ROLLED_BACK,
    PUSHED,
    INVALID_DOMAIN,
    NOT_PERMITTED,
    TOO_MANY_NAMES,
    NO_GATEWAY,
    PORT_NOT_ALLOWED,
    PORT_TAKEN,
    TOO_MANY_PORTS,
    SERVICE_INVALID,
    UNSUPPORTED,
    UDP_UNAVAILABLE,
    FORWARD_BLOCKED,
    PENDING;

    private final String text;

    Reason() {
        text = Arrays.stream(name().split("_"))
                .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
                .collect(joining());
    }

    Reason(Reason shownAs) {
        text = shownAs.text;
    }

    /** The name that users see, such as {@code HostUnreachable}. */
    public String text() {
        return text;
    }

    /** Whether waiting may be enough, as opposed to someone having to act. */
    public boolean mayPass() {
        return switch (this) {
            case PROGRESSING,
                    PENDING,
                    HOST_UNREACHABLE,
                    HOST_ERROR,
                    INSTALL_FAILED,
                    NOT_SERVING,
                    GATEWAY_API_UNAVAILABLE,
                    WATCH_FAILED,
                    LEASE_NOT_RENEWED,
                    NO_INGRESS_SERVICE,
                    NO_GATEWAY -> true;
            default -> false;
        };
    }
}

package dev.edgegateway.api.v1alpha1;

/** The shapes of string that the API server checks. They catch mistakes early; the planner still parses each value. */
public enum Syntax {
    LABEL(63, "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$", "must be lower-case letters, digits and hyphens"),
    OBJECT_NAME(253, "^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$", "must be lower-case letters, digits, hyphens and dots"),
    SERVER_NAME(63, "^[A-Za-z0-9][-A-Za-z0-9._]*$", "must be letters, digits, hyphens, dots and underscores"),
    DOMAIN(
            255,
            "^\\s*[^\\s/:@?#,]+\\s*$",
            "must be one bare name such as example.com, *.example.com or .example.com, with no scheme, port or path"),
    HOST(
            253,
            "^([-\\w.]+|[\\da-fA-F.]*:[\\da-fA-F]*:[\\da-fA-F:.]*)$",
            "must be an IP address or a host name, with no user, port or brackets"),
    IP(45, "^(\\d+(\\.\\d+){3}|[\\da-fA-F]*:[\\da-fA-F:.]+)$", "must be an IP address, with no port or brackets"),
    CIDR(
            49,
            "^(\\d+(\\.\\d+){3}|[\\da-fA-F]*:[\\da-fA-F:.]+)(/\\d{1,3})?$",
            "must be an IP address or a CIDR such as 192.0.2.0/24"),
    SOURCE(49, "^lan$|" + CIDR.pattern, "must be lan, an IP address or a CIDR such as 192.0.2.0/24"),
    PORT_RANGE(11, "^[1-9]\\d{0,4}(-[1-9]\\d{0,4})?$", "must be a port such as 25565, or a range such as 20000-20100"),
    DURATION(24, "^(\\d{1,9}(ms|s|m|h|d))+$", "must be a duration such as 500ms, 30s or 1h30m"),
    USER(32, "^[A-Za-z_][-\\w.]*$", "must be a Unix user name"),
    PATH(255, "^(/[-\\w.+]+)+$", "must be an absolute path of letters, digits and -_.+ with no final slash"),
    /** A Unix socket's path holds 108 bytes, and HAProxy appends a temporary suffix to ours. */
    SOCKET_FOLDER(80, PATH.pattern, PATH.message),
    OWNER(128, "^[-\\w./]+$", "must be letters, digits and -_./"),
    KEY(253, "^[-\\w.]+$", "must be a ConfigMap key"),
    WORD(317, "", ""),
    MESSAGE(32_768, "", ""),
    CONFIG(262_144, "", "");

    private final int maxLength;
    private final String pattern;
    private final String message;

    Syntax(int maxLength, String pattern, String message) {
        this.maxLength = maxLength;
        this.pattern = pattern;
        this.message = message;
    }

    public int maxLength() {
        return maxLength;
    }

    /** Empty where any text will do. */
    public String pattern() {
        return pattern;
    }

    public String message() {
        return message;
    }
}

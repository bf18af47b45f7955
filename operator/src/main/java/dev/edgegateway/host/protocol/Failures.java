package dev.edgegateway.host.protocol;

import dev.edgegateway.converge.Action;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the failures that the host's program reports into problems with advice. */
final class Failures {
    private static final Pattern CONFIG_LINE = Pattern.compile("haproxy\\.cfg:(\\d{1,7})");

    private Failures() {}

    static Problem problem(Action action, String kind, String detail) {
        String config = action instanceof Action.Ship ship
                ? ship.shipment().release().config().text()
                : "";
        return switch (action instanceof Action.Repair && kind.equals("reload") ? "repair" : kind) {
            case "repair" ->
                new Problem(
                        Reason.RELOAD_FAILED,
                        "HAProxy did not come back. See its log (journalctl -u haproxy). " + alerts(detail));
            case "no_restart" ->
                new Problem(
                        Reason.HOST_ERROR,
                        "without root the operator can only end HAProxy, and its service lacks Restart=always. Run `systemctl restart haproxy` on the host.");
            case "read" ->
                new Problem(
                        Reason.HOST_ERROR,
                        "cannot read " + lastLines(detail) + ". Check the disk, and the file's owner and mode.");
            case "too_old" ->
                new Problem(Reason.HAPROXY_TOO_OLD, "its HAProxy is version " + detail + ". Upgrade HAProxy.");
            case "config" ->
                new Problem(
                        Reason.CONFIG_INVALID,
                        "haproxy -c rejects the new config, so it was not installed. Correct extraConfig or the template. "
                                + alerts(detail) + lineAtFault(alerts(detail), config));
            case "port" ->
                new Problem(
                        Reason.PORT_IN_USE,
                        "another program listens on " + detail
                                + ", so the new config was not installed. Stop it or choose another port.");
            case "source_port" ->
                new Problem(
                        Reason.PORT_IN_USE,
                        "an outgoing connection of the host starts from " + detail
                                + ", so the new config waits until that has ended. Choose a port outside net.ipv4.ip_local_port_range.");
            case "address" ->
                new Problem(
                        Reason.ADDRESS_MISSING,
                        "the host lacks the address of " + detail
                                + ", so the new config was not installed. Add it or correct bindAddresses."
                                + " If it moves between hosts, list it in floatingAddresses; a bind line of your own then needs the word transparent.");
            case "reload" ->
                new Problem(
                        Reason.RELOAD_FAILED,
                        "HAProxy did not start with the new config, so the host was switched back. See its log (journalctl -u haproxy)."
                                + " To try again now, change the annotation edgegateway.dev/reconcile-at. "
                                + alerts(detail));
            case "write" ->
                new Problem(
                        Reason.WRITE_FAILED,
                        "cannot write " + detail + ". Free some space, or make the disk writable.");
            case "write_denied" ->
                new Problem(
                        Reason.WRITE_FAILED,
                        "cannot write " + detail + ". Run the script of `edgegateway host-setup` again.");
            case "install" ->
                new Problem(
                        Reason.INSTALL_FAILED,
                        "apt-get could not install haproxy. Check the host's apt sources. " + lastLines(detail));
            case "needs_user" ->
                new Problem(
                        Reason.MODE_MISMATCH,
                        "the host is set up to run without root, and root must not act on its files. Set user: edgegateway.");
            case "needs_setup" ->
                new Problem(
                        Reason.MODE_MISMATCH,
                        "the host is not set up for this user. Run the script of `edgegateway host-setup` on it and set user: edgegateway, or set user: root.");
            case "udp" ->
                new Problem(
                        Reason.UDP_UNAVAILABLE,
                        "the forwards of its kernel could not be loaded, so the earlier ones stay. "
                                + lastLines(detail));
            case "busy" ->
                new Problem(Reason.HOST_ERROR, "another change holds the host's lock. The operator will try again.");
            default -> new Problem(Reason.HOST_ERROR, "the host reported: " + kind + ": " + lastLines(detail));
        };
    }

    /** The process id is left out, since it would give each retry a new message and a new status. */
    private static String alerts(String output) {
        List<String> alerts = output.lines()
                .filter(line -> line.startsWith("[ALERT]"))
                .limit(5)
                .toList();
        return (alerts.isEmpty() ? lastLines(output) : String.join(" ", alerts)).replaceAll("\\s+\\(\\d+\\) :", "");
    }

    private static String lastLines(String output) {
        List<String> lines = output.lines().toList();
        return String.join(" ", lines.subList(Math.max(0, lines.size() - 4), lines.size()));
    }

    private static String lineAtFault(String alerts, String config) {
        Matcher number = CONFIG_LINE.matcher(alerts);
        if (!number.find()) {
            return "";
        }
        return config.lines()
                .skip(Math.max(0, Integer.parseInt(number.group(1)) - 1))
                .findFirst()
                .map(line -> " Line " + number.group(1) + " is " + Problem.quote(line.strip()) + ".")
                .orElse("");
    }
}

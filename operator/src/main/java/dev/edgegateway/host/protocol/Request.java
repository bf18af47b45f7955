package dev.edgegateway.host.protocol;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Release;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * An action as the host's program takes it.
 *
 * @param limit how long the program may take over it
 */
record Request(String operation, Map<String, String> arguments, Duration limit) {
    /** Each is longer than the program waits for the host's lock and for HAProxy's socket. */
    private static final Duration CHECK = Duration.ofSeconds(12);

    static final Duration QUICK = Duration.ofSeconds(20);
    private static final Duration RELOAD = Duration.ofSeconds(150);

    static Request of(Action action) {
        if (action instanceof Action.Observe observe) {
            return new Request("observe", Map.of("binds", words(observe.wanted())), QUICK);
        }
        if (action instanceof Action.Check) {
            return new Request("health", Map.of(), CHECK);
        }
        if (action instanceof Action.Recheck recheck) {
            return new Request("recheck", Map.of("servers", words(recheck.healthPorts())), QUICK);
        }
        if (action instanceof Action.Read read) {
            return new Request("read", Map.of("document", word(read.document())), QUICK);
        }
        if (action instanceof Action.Claim claim) {
            return new Request("claim", Map.of("claimant", claim.claimant(), "seen", claim.seen()), QUICK);
        }
        if (action instanceof Action.Install) {
            return new Request("install", Map.of(), Conversation.LONGEST_REQUEST);
        }
        if (action instanceof Action.Integrate) {
            return new Request("integrate", Map.of("command", HostProgram.HOST_COMMAND), RELOAD);
        }
        if (action instanceof Action.Ship ship) {
            return apply(ship);
        }
        if (action instanceof Action.Forward forward) {
            return new Request(
                    "forward",
                    Map.of("revision", forward.revision(), "helper", KernelProgram.HELPER, "unit", KernelProgram.UNIT),
                    RELOAD);
        }
        if (action instanceof Action.Keep keep) {
            return new Request("keep", fieldsOf(keep.release()), QUICK);
        }
        if (action instanceof Action.Repair repair) {
            return new Request(
                    "repair",
                    Map.of(
                            "remedy",
                            word(repair.remedy()),
                            "master",
                            String.valueOf(repair.master()),
                            "revision",
                            repair.revision()),
                    RELOAD);
        }
        if (action instanceof Action.EndOldWorkers end) {
            return new Request(
                    "trim", Map.of("master", String.valueOf(end.master()), "keep", String.valueOf(end.keep())), QUICK);
        }
        if (action instanceof Action.Restore restore) {
            return new Request("restore", Map.of("stamp", restore.stamp(), "binds", words(restore.binds())), RELOAD);
        }
        throw new IllegalArgumentException(action.getClass().getSimpleName() + " is not for the host's program");
    }

    private static Request apply(Action.Ship ship) {
        Shipment shipment = ship.shipment();
        Release release = shipment.release();
        Map<String, String> fields = fieldsOf(release);
        fields.put("way", shipment.way().word());
        fields.put("stamp", shipment.seen().stamp());
        fields.put("binds", words(release.config().binds()));
        fields.put(
                "floating",
                words(ship.floatingAddresses().stream().map(IpAddress::text).toList()));
        fields.put("edited", words(shipment.drift().editedFiles()));
        fields.put("takeover", shipment.takesOver() ? "1" : "");
        fields.put("maps", words(outdatedMaps(shipment)));
        fields.put("new_config", shipment.part() == Part.CONFIG ? "1" : "");
        fields.put("state", shipment.writesState() ? StoredFormat.write(shipment.state()) : "");
        fields.put("program", shipment.seen().folder().hasProgram() ? "" : HostProgram.PERL);
        shipment.storedMap().ifPresent(stored -> {
            Splice splice = Splice.between(stored, release.file(Release.MAP).text());
            fields.put("map_keeps", splice.head() + " " + splice.tail());
            fields.put("file:" + Release.MAP, splice.middle());
        });
        shipment.configChange().ifPresent(words -> fields.put("change", words));
        shipment.mapSteps().ifPresent(steps -> fields.put("changes", steps));
        return new Request("apply", fields, shipment.way() == Shipment.Way.NAMES ? QUICK : RELOAD);
    }

    /** The maps that the running HAProxy must be given. That of the names is always among them if the config reads it. */
    private static List<String> outdatedMaps(Shipment shipment) {
        return shipment.release().config().lists().stream()
                .filter(list -> list.endsWith(".map"))
                .filter(map -> map.equals(Release.MAP) || !shipment.seen().has(shipment.release(), map))
                .toList();
    }

    static Map<String, String> fieldsOf(Release release) {
        Map<String, String> fields = new HashMap<>();
        fields.put("revision", release.revision());
        fields.put(
                "file:" + ReleaseIndex.FILE,
                StoredFormat.write(ReleaseIndex.of(release), release.config().binds()));
        release.files().forEach((name, file) -> fields.put("file:" + name, file.text()));
        return fields;
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static String words(List<?> items) {
        return items.stream().map(String::valueOf).collect(joining(" "));
    }
}

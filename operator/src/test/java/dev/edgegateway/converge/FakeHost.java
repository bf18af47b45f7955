package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.KernelState;
import dev.edgegateway.converge.observed.ListeningSockets;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.ServiceRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;

/** A host in memory that keeps the same rules as the Perl program: the stamp, the token, and all or nothing. */
final class FakeHost {
    /** What goes wrong for as long as it is set. */
    enum Fault {
        UNREACHABLE,
        KEY_REFUSED,
        BUSY,
        DISK_FULL,
        CONFIG_REJECTED,
        RELOAD_FAILS,
        MAP_REFUSED,
        /** Every write is cut off before the host has it. */
        REQUEST_LOST,
        /** Every write happens, and its reply is lost. */
        REPLY_LOST,
        /** Every write is held up in the network, and arrives at some later time. */
        REQUEST_DELAYED,
        ALWAYS_STALE,
        /** Writes are acknowledged and have no effect. */
        NOTHING_LASTS,
        MAP_ALWAYS_DIFFERS,
        NOT_INSTALLABLE,
        PORTS_CLOSED,
        /** A reason that no line of the retry policy names. */
        UNHEARD_OF
    }

    private static final PortRanges UDP_PORTS = PortRanges.parse(List.of("1024-65535"));

    final Set<Fault> faults = EnumSet.noneOf(Fault.class);
    final List<Release> kept = new ArrayList<>();
    final List<Release> history = new ArrayList<>();
    final Deque<Runnable> delayed = new ArrayDeque<>();
    String machine;
    Release release;
    StoredState state;
    StoredState stateCopy;
    String token = "";
    boolean running = true;
    boolean socketGone;
    boolean paused;
    boolean stranger;
    boolean mapEdited;
    boolean clientsLinger;
    boolean restartsHang;
    boolean tableFlushed;
    String foreignConfig = "";

    /** What the kernel forwards, in the form of a release's file. */
    String forwards = "";

    /** The sockets of other programs, and the host's addresses. */
    ListeningSockets sockets = ListeningSockets.NONE;
    /** HAProxy refuses a config that has this word. */
    String rejectedWord;

    Duration roundTrip = Duration.ZERO;

    /** What a write takes on top of the round trip. */
    Duration writeTime = Duration.ZERO;

    /** How long an old worker lives if its clients linger. */
    Duration linger = Duration.ofDays(30);

    int reloads;
    int restarts;

    private final List<Instant> oldWorkersEnd = new ArrayList<>();
    private String description = "";
    private long worker = 2;
    private int changes;
    private int claims;
    private boolean wiped;

    FakeHost(String machine) {
        this.machine = machine;
    }

    boolean serves(Names names, int maxConnections) {
        return running
                && !socketGone
                && !paused
                && !mapEdited
                && release != null
                && release.names().equals(names)
                && description.equals(release.config().hash())
                && release.config().text().contains("maxconn " + maxConnections + "\n");
    }

    int oldWorkers(Instant now) {
        oldWorkersEnd.removeIf(end -> end.isBefore(now));
        return oldWorkersEnd.size();
    }

    Duration timeFor(Action action) {
        boolean reads =
                action instanceof Action.Observe || action instanceof Action.Check || action instanceof Action.Read;
        return reads ? roundTrip : roundTrip.plus(writeTime);
    }

    /** Whether the Service's clients reach it, by the kernel's table or by the running config. */
    boolean serves(ServiceRequest service) {
        List<Cidr> sources = HostFacts.STOCK_DEBIAN.sourcesOf(service.audience());
        return service.ports().stream()
                .map(ServiceRequest.AskedPort::port)
                .allMatch(port -> port.isTcp()
                        ? running
                                && description.equals(release.config().hash())
                                && release.config().services().stream()
                                        .anyMatch(stored -> stored.name().equals(service.name())
                                                && stored.ports().contains(port)
                                                && stored.allowedSources().equals(sources))
                        : !tableFlushed
                                && KernelForward.parse(forwards).stream()
                                        .anyMatch(forward -> forward.port().equals(port)
                                                && forward.service().sources().equals(sources)));
    }

    void wipe() {
        wiped = true;
        release = null;
        state = null;
        stateCopy = null;
        token = "";
        changes++;
    }

    /** @param carried the token of the connection that the action came over */
    Reply perform(Action action, String carried, Instant now) {
        if (faults.contains(Fault.UNREACHABLE)) {
            Problem problem = new Problem(Reason.HOST_UNREACHABLE, "no route");
            return action instanceof Action.LogIn ? new Reply.Failed(problem) : new Reply.Lost(problem, false);
        }
        if (action instanceof Action.LogIn || action instanceof Action.LogOut) {
            return action instanceof Action.LogIn && faults.contains(Fault.KEY_REFUSED)
                    ? failed(Reason.AUTHENTICATION_FAILED)
                    : Reply.DONE;
        }
        if (faults.contains(Fault.BUSY)) {
            return failed(Reason.HOST_ERROR);
        }
        if (action instanceof Action.Observe) {
            return new Reply.Seen(observe(now));
        }
        if (action instanceof Action.Check || action instanceof Action.Recheck) {
            return new Reply.Checked(haproxy(now), !mapIsLoaded());
        }
        if (action instanceof Action.Read read) {
            return new Reply.Text(read(read.document()));
        }
        Reply lost = new Reply.Lost(new Problem(Reason.HOST_UNREACHABLE, "cut"), false);
        if (faults.contains(Fault.REQUEST_DELAYED)) {
            delayed.add(() -> write(action, carried, now));
            return lost;
        }
        if (faults.contains(Fault.REQUEST_LOST)) {
            return lost;
        }
        Reply reply = write(action, carried, now);
        return faults.contains(Fault.REPLY_LOST) ? lost : reply;
    }

    private String read(Action.Document document) {
        return switch (document) {
            case STORED_MAP, MAP ->
                release == null ? "" : release.file(Release.MAP).text();
            case CONFIG -> release == null ? foreignConfig : release.config().text();
            case ALLOW_LIST, ORIGINAL -> "";
        };
    }

    private Reply write(Action action, String carried, Instant now) {
        if (action instanceof Action.Install) {
            return Reply.DONE;
        }
        if (action instanceof Action.Claim claim) {
            if (!claim.seen().equals(token)) {
                return new Reply.Stale();
            }
            token = ++claims + "." + claim.claimant();
            return Reply.DONE;
        }
        if (carried.isEmpty() || !carried.equals(token) || faults.contains(Fault.ALWAYS_STALE)) {
            return new Reply.Stale();
        }
        if (action instanceof Action.Repair repair) {
            return repair(repair.remedy(), now);
        }
        if (action instanceof Action.EndOldWorkers end) {
            int count = Math.max(0, oldWorkers(now) - end.keep());
            List<Instant> surplus = oldWorkersEnd.subList(0, count);
            Reply ended = new Reply.Ended(Collections.nCopies(surplus.size(), 1));
            surplus.clear();
            return ended;
        }
        if (faults.contains(Fault.DISK_FULL) || faults.contains(Fault.UNHEARD_OF)) {
            return failed(faults.contains(Fault.DISK_FULL) ? Reason.WRITE_FAILED : Reason.NO_GATEWAY);
        }
        if (action instanceof Action.Keep keep) {
            kept.add(keep.release());
            return Reply.DONE;
        }
        if (action instanceof Action.Forward forward) {
            if (release == null || !release.revision().equals(forward.revision())) {
                return new Reply.Stale();
            }
            forwards = release.forwards();
            tableFlushed = false;
            return Reply.DONE;
        }
        return apply(((Action.Ship) action).shipment(), now);
    }

    private Reply apply(Shipment shipment, Instant now) {
        if (!shipment.seen().stamp().equals(stamp())) {
            return new Reply.Stale();
        }
        boolean isNew = release == null
                || !release.config().hash().equals(shipment.release().config().hash());
        boolean rejected =
                rejectedWord != null && shipment.release().config().text().contains(rejectedWord);
        if (isNew && (rejected || faults.contains(Fault.CONFIG_REJECTED))) {
            return failed(Reason.CONFIG_INVALID);
        }
        if (shipment.way() == Shipment.Way.RELOAD && (faults.contains(Fault.RELOAD_FAILS) || socketGone)) {
            return failed(Reason.RELOAD_FAILED);
        }
        if (faults.contains(Fault.NOTHING_LASTS)) {
            return new Reply.Shipped("another", "");
        }
        release = shipment.release();
        history.add(release);
        state = shipment.state();
        stateCopy = state;
        changes++;
        mapEdited = shipment.way() == Shipment.Way.NAMES && faults.contains(Fault.MAP_REFUSED);
        if (shipment.way() == Shipment.Way.RELOAD) {
            newWorker(now);
        }
        return mapEdited ? new Reply.Unconfirmed() : new Reply.Shipped(stamp(), "");
    }

    private Reply repair(Action.Remedy remedy, Instant now) {
        paused = false;
        if (remedy != Action.Remedy.RESUME) {
            newWorker(now);
        }
        if (remedy == Action.Remedy.RESTART) {
            restarts++;
            socketGone = restartsHang;
            oldWorkersEnd.clear();
        }
        return socketGone && remedy == Action.Remedy.RELOAD ? failed(Reason.RELOAD_FAILED) : Reply.DONE;
    }

    private void newWorker(Instant now) {
        if (running && clientsLinger) {
            oldWorkersEnd.add(now.plus(linger));
        }
        running = true;
        paused = false;
        mapEdited = false;
        description = release.config().hash();
        worker++;
        reloads++;
    }

    private String stamp() {
        return changes + " " + worker;
    }

    private boolean mapIsLoaded() {
        return !running || socketGone || !(mapEdited || faults.contains(Fault.MAP_ALWAYS_DIFFERS));
    }

    private Observation observe(Instant now) {
        Map<String, Observation.StoredFile> files = new HashMap<>();
        if (release != null) {
            release.files()
                    .forEach((name, file) -> files.put(
                            name,
                            new Observation.StoredFile(
                                    file.sha256(), true, !name.equals(Release.MAP) || mapIsLoaded())));
        }
        Observation.ConfigKind unmanaged =
                foreignConfig.isEmpty() ? Observation.ConfigKind.STOCK : Observation.ConfigKind.OTHER;
        return new Observation(
                stamp(),
                token,
                new Observation.Machine(
                        machine, true, true, !faults.contains(Fault.NOT_INSTALLABLE), true, false, true),
                release == null
                        ? new Observation.Folder(
                                state,
                                stateCopy,
                                "",
                                null,
                                null,
                                wiped ? Observation.ConfigKind.MISSING : unmanaged,
                                files,
                                false)
                        : new Observation.Folder(
                                state,
                                stateCopy,
                                release.revision(),
                                ReleaseIndex.of(release),
                                release.config(),
                                Observation.ConfigKind.LINKED,
                                files,
                                true),
                haproxy(now),
                sockets,
                new KernelState(
                        List.of(),
                        UDP_PORTS,
                        true,
                        false,
                        forwards,
                        !tableFlushed,
                        HelperReport.of(HelperReport.Version.CURRENT, PortRanges.NONE)));
    }

    private HaproxyProcess haproxy(Instant now) {
        List<Long> workers = LongStream.rangeClosed(0, oldWorkers(now))
                .mapToObj(old -> worker + old * 1_000_000)
                .toList();
        List<HaproxyProcess.Listener> listeners = new ArrayList<>();
        if (release != null && running && !faults.contains(Fault.PORTS_CLOSED)) {
            release.config().binds().forEach(bind -> listeners.add(new HaproxyProcess.Listener(bind, true, 0)));
        }
        if (stranger) {
            listeners.add(new HaproxyProcess.Listener(release.config().binds().get(0), false, 4242));
        }
        boolean answers = running && !socketGone && !description.isEmpty();
        return new HaproxyProcess(
                running ? 1 : 0,
                running ? workers : List.of(),
                List.of(),
                answers ? worker : 0,
                answers ? description : "",
                "3.0",
                "",
                paused ? List.of("http") : List.of(),
                0,
                listeners,
                List.of(),
                Map.of());
    }

    private static Reply failed(Reason reason) {
        return new Reply.Failed(new Problem(reason, "it is so"));
    }
}

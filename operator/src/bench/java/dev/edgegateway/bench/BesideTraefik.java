package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Ports;
import java.util.List;

/** The time to a served name, beside a Traefik that watches the same API server with its throttle off. */
final class BesideTraefik {
    private static final String LOOPBACK = "127.0.0.1";

    private BesideTraefik() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        try (Site site = Site.start("traefik", jvm, Sizes.NAMES)) {
            // An EndpointSlice may not hold a loopback address.
            site.cluster().apply("""
                    {apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: haproxy}, spec: {controller: traefik.io/ingress-controller}}
                    ---
                    {apiVersion: v1, kind: Service, metadata: {name: web, namespace: default}, spec: {type: ExternalName, externalName: %s, ports: [{port: 30080}]}}
                    """.formatted(site.host().nodeAddress(2)));
            int pairs = sizes.pairs() / 5;
            for (int ingresses : List.of(Sizes.NAMES, Math.max(2 * Sizes.NAMES, sizes.ingresses() / 5))) {
                site.growByIngresses(ingresses);
                site.settle();
                Latency.Series ours =
                        Latency.measure(site, sizes.warmUpPairs(), pairs).created();
                // Only one of the two runs at a time, so that neither takes a core from the other.
                site.operator().stop();
                Latency.Series theirs = timeTraefik(site, sizes.warmUpPairs() / 5, pairs);
                site.operator().start();
                report.note(
                        Report.text("Ingress created to first served request beside Traefik, %,d Ingresses", ingresses),
                        Report.text(
                                "%.1f times faster: median %.1f ms, and %.1f ms for Traefik (n=%d)",
                                theirs.median() / ours.median(), ours.median(), theirs.median(), pairs));
            }
        }
        report.fact(
                "Traefik", Machine.firstLine(Command.of("traefik", "version")).replaceFirst("Version: *", ""));
    }

    private static Latency.Series timeTraefik(Site site, int warmUpPairs, int pairs) throws Exception {
        int port = Ports.reserve();
        Command traefik = Command.of(
                        "traefik",
                        "--global.checkNewVersion=false",
                        "--global.sendAnonymousUsage=false",
                        // It would log each Ingress's missing certificate at each change.
                        "--log.level=FATAL",
                        "--entryPoints.web.address=" + LOOPBACK + ":" + port,
                        "--providers.providersThrottleDuration=0s",
                        "--providers.kubernetesIngress.allowExternalNameServices=true")
                .environment("KUBECONFIG", site.cluster().kubeconfig());
        try (Daemon unused = Daemon.start("bench-traefik-" + port, traefik);
                Probe probe = new Probe(LOOPBACK, port)) {
            probe.await(Report.text(Site.LISTED, 0), Probe.Outcome.SERVED);
            return Latency.measure(site, probe, warmUpPairs, pairs, pair -> -1).created();
        }
    }
}

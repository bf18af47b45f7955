package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressLoadBalancerIngress;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Writes the hosts' public addresses to the status of live Ingresses. The API server's managed fields record that a
 * list is ours, so only that is ever changed or taken back, also after a restart.
 */
final class IngressAddresses {
    private static final String MANAGER = "edgegateway";

    /** What an Ingress's status has. */
    record Published(List<String> addresses, boolean ours) {
        private static final Published NONE = new Published(List.of(), false);

        static Published of(Ingress ingress) {
            if (ingress.getStatus() == null
                    || ingress.getStatus().getLoadBalancer() == null
                    || ingress.getStatus().getLoadBalancer().getIngress().isEmpty()) {
                return NONE;
            }
            return new Published(
                    ingress.getStatus().getLoadBalancer().getIngress().stream()
                            .map(Published::address)
                            .toList(),
                    ingress.getMetadata().getManagedFields().stream()
                            .anyMatch(fields -> MANAGER.equals(fields.getManager())
                                    && "status".equals(fields.getSubresource())
                                    && String.valueOf(fields.getFieldsV1()).contains("f:ingress")));
        }

        private static String address(IngressLoadBalancerIngress entry) {
            return requireNonNullElse(entry.getIp(), requireNonNullElse(entry.getHostname(), ""))
                    .intern();
        }
    }

    private final KubernetesClient client;
    private final Events events;

    IngressAddresses(KubernetesClient client, Events events) {
        this.client = client;
        this.events = events;
    }

    void publish(List<GatewayState> gateways, Collection<ClusterWatches.IngressEntry> ingresses) {
        Map<String, Set<String>> live = new HashMap<>();
        Map<String, Set<String>> admitted = new HashMap<>();
        for (GatewayState gateway : gateways) {
            if (gateway.spec().ingress().publishAddress()) {
                collect(gateway, live, admitted);
            }
        }
        Batch.forEach(ingresses, ingress -> {
            String uid = ingress.view().ref().uid();
            Published has = ingress.published();
            if (!has.ours() && !live.containsKey(uid)) {
                return;
            }
            // An address stays while its gateway admits the Ingress: DNS must not lose it over a restart or a new host
            // name.
            Set<String> wanted = new TreeSet<>(has.ours() ? has.addresses() : List.of());
            wanted.retainAll(admitted.getOrDefault(uid, Set.of()));
            wanted.addAll(live.getOrDefault(uid, Set.of()));
            if (wanted.equals(Set.copyOf(has.addresses()))) {
                return;
            }
            if (has.ours() || has.addresses().isEmpty()) {
                write(ingress.view().ref(), wanted);
            } else {
                events.recordOnce(
                        ingress.view().ref(),
                        Notice.warning(
                                "AddressNotPublished",
                                "Another controller wrote this Ingress's address. Turn off its status updates and clear status.loadBalancer, or turn off ingress.publishAddress."));
            }
        });
    }

    private static void collect(
            GatewayState gateway, Map<String, Set<String>> live, Map<String, Set<String>> admitted) {
        List<String> addresses = gateway.spec().hosts().stream()
                .flatMap(host -> host.publicAddresses().stream())
                .map(address -> IpAddress.parse(address)
                        .map(IpAddress::text)
                        .orElse(address.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "")))
                .toList();
        for (Verdict verdict : gateway.planning().verdicts()) {
            Claim claim = verdict.claim();
            // A solver is admitted whatever its class, so it may be another controller's.
            if (claim.object().kind().equals("Ingress")
                    && !verdict.admitted().isEmpty()
                    && !claim.admission().equals(Admission.ACME)) {
                admitted.computeIfAbsent(claim.object().uid(), uid -> new HashSet<>())
                        .addAll(addresses);
                if (gateway.liveness(verdict) == GatewayState.Liveness.LIVE) {
                    live.computeIfAbsent(claim.object().uid(), uid -> new HashSet<>())
                            .addAll(addresses);
                }
            }
        }
    }

    /** Never forced, so a list that another controller has just written is a conflict and stays. */
    private void write(ObjectRef ref, Set<String> addresses) {
        List<Map<String, String>> entries = addresses.stream()
                .map(address -> Map.of(IpAddress.parse(address).isPresent() ? "ip" : "hostname", address))
                .toList();
        Map<String, Object> applied = Map.of(
                "apiVersion", ref.apiVersion(),
                "kind", ref.kind(),
                "metadata", Map.of("name", ref.name(), "namespace", ref.namespace(), "uid", ref.uid()),
                "status", entries.isEmpty() ? Map.of() : Map.of("loadBalancer", Map.of("ingress", entries)));
        Ingress target = new Ingress();
        target.setMetadata(new ObjectMetaBuilder()
                .withNamespace(ref.namespace())
                .withName(ref.name())
                .build());
        PatchContext apply = new PatchContext.Builder()
                .withPatchType(PatchType.SERVER_SIDE_APPLY)
                .withFieldManager(MANAGER)
                .build();
        client.resource(target)
                .subresource("status")
                .patch(apply, client.getKubernetesSerialization().asJson(applied));
    }
}

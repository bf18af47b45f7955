package dev.edgegateway.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IngressEventsTest {
    private static final Instant NOW = Instant.parse("2026-03-02T12:00:00Z");
    private static final String OLD = "2026-01-01T00:00:00Z";
    private static final EdgeGatewaySpec SPEC =
            new ObjectMapper().convertValue(Map.of("hosts", List.of(Map.of("name", "h"))), EdgeGatewaySpec.class);

    private final IngressEvents news = new IngressEvents();

    @Test
    void aRestartTellsAnOldIngressNothingAndAYoungOneOnlyItsFirstEventAgain() {
        List<IngressView> both =
                List.of(ingress("old", OLD, "a.test"), ingress("new", "2026-03-02T11:59:00Z", "b.test"));

        assertThat(news.next(List.of(gateway(both, null)), NOW)).isEmpty();
        assertThat(news.next(List.of(gateway(both, both)), NOW))
                .singleElement()
                .matches(item -> !item.isAlwaysNew() && item.object().name().equals("new"));
        assertThat(news.next(List.of(gateway(both, both)), NOW)).isEmpty();
    }

    @Test
    void anEventWaitsUntilTheHostFollowsThePlan() {
        told(shop("a.test"), shop("a.test"), NOW);

        assertThat(told(shop("b.test"), shop("a.test"), NOW)).isEmpty();
        assertThat(told(shop("b.test"), shop("b.test"), NOW))
                .containsExactly("Live: Gateway g serves b.test. It no longer admits a.test for this Ingress.");
        assertThat(told(shop(), shop("b.test"), NOW)).isEmpty();
        assertThat(told(shop(), shop(), NOW))
                .containsExactly("Withdrawn: Gateway g no longer admits b.test for this Ingress.");
    }

    @Test
    void aChangeOfAudienceAloneGetsAnEventWhoeverCausesIt() {
        told(shop("a.test"), shop("a.test"), NOW);
        IngressView open = ingress("shop", OLD, "a.test");
        IngressView limited = new IngressView(
                open.ref(),
                Map.of(),
                "",
                open.hosts(),
                List.of(),
                List.of(),
                Exposure.of(
                        new ObjectMetaBuilder()
                                .addToAnnotations("edgegateway.dev/expose", "lan")
                                .build(),
                        ""));
        List<IngressView> widened = List.of(limited, ingress("other", OLD, "a.test"));

        assertThat(told(List.of(limited), List.of(open), NOW)).isEmpty();
        assertThat(told(List.of(limited), List.of(limited), NOW))
                .containsExactly("Live: Gateway g serves a.test to the LAN.");
        assertThat(told(widened, widened, NOW))
                .containsExactlyInAnyOrder(
                        "Live: Gateway g serves a.test to everyone.", "Live: Gateway g serves a.test.");
    }

    @Test
    void aFlappingIngressGetsAFewEventsAndLaterItsLastState() {
        told(shop(), shop(), NOW);

        assertThat(IntStream.range(0, 50)
                        .mapToObj(i -> shop("n" + i + ".test"))
                        .flatMap(state -> told(state, state, NOW).stream()))
                .hasSize(4);
        assertThat(told(shop("n49.test"), shop("n49.test"), NOW.plusSeconds(60)))
                .singleElement()
                .asString()
                .contains("serves n49.test");
    }

    @Test
    void aBulkOfIngressesIsToldLittleByLittleAndNoneIsForgotten() {
        told(List.of(), List.of(), NOW);
        List<IngressView> many = IntStream.range(0, 700)
                .mapToObj(i -> ingress("i" + i, OLD, "n" + i + ".test"))
                .toList();

        assertThat(IntStream.range(0, 4)
                        .map(i -> told(many, many, NOW.plusSeconds(30L * i)).size()))
                .containsExactly(300, 300, 100, 0);
    }

    @Test
    void anIngressThatIsDeletedWhileItWaitsIsToldNothing() {
        told(List.of(), List.of(), NOW);

        assertThat(told(shop("a.test"), List.of(), NOW)).isEmpty();
        assertThat(told(List.of(), List.of(), NOW)).isEmpty();
    }

    @Test
    void theServedNamesAreReadBackWholeFromTheAnnotations() {
        told(shop("shop.test"), shop("shop.test"), NOW);
        List<IngressView> changed = shop("shop.test.example", "*.dev.test");
        ObjectEvent event = news.next(List.of(gateway(changed, changed)), NOW).get(0);

        IngressEvents.Served served = IngressEvents.Served.of(
                        new ObjectMapper().valueToTree(Map.of("metadata", Map.of("annotations", event.annotations()))))
                .orElseThrow();

        assertThat(served.gateway()).isEqualTo("g");
        assertThat(Stream.of("shop.test.example", "a.dev.test", "shop.test")
                        .map(name -> served.covers(
                                DomainPattern.parse(name).toOptional().orElseThrow())))
                .containsExactly(true, true, false);
    }

    private List<String> told(List<IngressView> planned, List<IngressView> served, Instant now) {
        return news.next(List.of(gateway(planned, served)), now).stream()
                .map(item -> item.notice().reason() + ": " + item.notice().message())
                .toList();
    }

    private static List<IngressView> shop(String... names) {
        return List.of(ingress("shop", OLD, names));
    }

    private static IngressView ingress(String name, String created, String... names) {
        return new IngressView(
                new ObjectRef("v", "Ingress", "ns", name, name, created),
                Map.of(),
                "",
                List.of(names),
                List.of(),
                List.of(),
                Exposure.UNSTATED);
    }

    /** @param served null for a host that has not been seen */
    private static ReconciledGateway gateway(List<IngressView> planned, List<IngressView> served) {
        Planning planning = plan(planned);
        HostOutcome.Goal goal = new HostOutcome.Goal(1, planning.plan().config(), "", false);
        Map<String, HostOutcome> outcomes = served == null
                ? Map.of()
                : Map.of(
                        "h",
                        new HostOutcome(
                                goal,
                                null,
                                new HostOutcome.Serving(
                                        "r", "3.0", plan(served).plan().names(), List.of(), Map.of(), List.of())));
        return new ReconciledGateway(
                new ObjectRef("v", "EdgeGateway", "", "g", "g", OLD),
                1,
                Result.ok(new GatewayState("g", SPEC, goal, planning, outcomes, List.of(), "us")),
                null);
    }

    private static Planning plan(List<IngressView> ingresses) {
        return Planner.plan("g", SPEC, Snapshot.EMPTY.with(Kinds.INGRESS, ingresses));
    }
}

package dev.edgegateway.lab;

import java.util.concurrent.atomic.AtomicInteger;

/** A switch between this machine and some {@link SystemdHost}s, which hear each other's ARP and multicast. */
public final class Lan implements AutoCloseable {
    private static final String BRIDGE = "switch";
    private static final int OUTSIDE_ADDRESSES = 6;

    private final NetworkNamespace hub;
    private final AtomicInteger lastPlace = new AtomicInteger(OUTSIDE_ADDRESSES);

    public Lan() {
        // Without root this skips the test, before anything is made.
        Debian.BOOKWORM.root();
        hub = new NetworkNamespace(OUTSIDE_ADDRESSES);
        hub.configure("""
                address flush dev eth0
                link add %1$s type bridge mcast_snooping 0
                link set eth0 master %1$s
                link set %1$s up
                """.formatted(BRIDGE));
    }

    /** An address that no machine on the LAN has. */
    public String spareAddress() {
        return hub.insideAddress();
    }

    /** This machine's address on the LAN. */
    public String testAddress() {
        return hub.outsideAddress(1);
    }

    NetworkNamespace plugIn() {
        return new NetworkNamespace(hub, BRIDGE, lastPlace.incrementAndGet());
    }

    @Override
    public void close() {
        hub.close();
    }
}

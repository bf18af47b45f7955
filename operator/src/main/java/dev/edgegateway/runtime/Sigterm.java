package dev.edgegateway.runtime;

import java.lang.reflect.Proxy;
import org.slf4j.LoggerFactory;

/** Sets the exit code for SIGTERM, which the JVM makes 143. The shutdown hooks run as usual. */
final class Sigterm {
    private Sigterm() {}

    /** This uses reflection, because javac warns of any use of sun.misc.Signal and nothing in Java replaces it. */
    static void exitsWith(int code) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object exits = Proxy.newProxyInstance(
                    Sigterm.class.getClassLoader(), new Class<?>[] {handler}, (proxy, method, arguments) -> {
                        if (method.getDeclaringClass() == Object.class) {
                            return method.invoke(handler, arguments);
                        }
                        System.exit(code);
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance("TERM"), exits);
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(Sigterm.class).warn("This Java cannot handle SIGTERM, so that will exit with 143");
        }
    }
}

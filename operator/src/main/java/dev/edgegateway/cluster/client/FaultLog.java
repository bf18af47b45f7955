package dev.edgegateway.cluster.client;

import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a failure once for as long as it lasts, however many requests meet it. */
public final class FaultLog {
    private static final Logger LOG = LoggerFactory.getLogger(FaultLog.class);

    private final Map<String, String> faultByRequest = new HashMap<>();
    private final Map<String, Integer> requestsByFault = new HashMap<>();

    /**
     * @param request the same for each try
     * @param attempt the words that follow "Cannot" in the log. Requests with the same words share one line.
     */
    public synchronized void failed(String request, String attempt, ApiFailure failure) {
        String what = failure.isUnreachable() ? "reach the API server" : attempt;
        String fault = what + " " + failure.code();
        if (!fault.equals(faultByRequest.get(request))) {
            ended(request);
            faultByRequest.put(request, fault);
            if (requestsByFault.merge(fault, 1, Integer::sum) == 1) {
                LOG.warn("Cannot {}, and will try again: {}", what, failure.getMessage());
            }
        }
    }

    /** The request went through, or is no longer wanted. */
    public synchronized void ended(String request) {
        String fault = faultByRequest.remove(request);
        if (fault != null) {
            requestsByFault.computeIfPresent(fault, (key, count) -> count == 1 ? null : count - 1);
        }
    }
}

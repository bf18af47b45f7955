package dev.edgegateway.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/** A class whose tests run in their {@code @Order} on one instance. After a test has failed, the rest are skipped. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@ExtendWith(Story.StopAtFailure.class)
public @interface Story {
    final class StopAtFailure implements BeforeEachCallback, TestExecutionExceptionHandler {
        private static final String FAILED = "failed";

        @Override
        public void beforeEach(ExtensionContext step) {
            assumeTrue(story(step).get(FAILED) == null, "An earlier step failed");
        }

        @Override
        public void handleTestExecutionException(ExtensionContext step, Throwable failure) throws Throwable {
            story(step).put(FAILED, failure);
            throw failure;
        }

        private static ExtensionContext.Store story(ExtensionContext step) {
            return step.getRoot()
                    .getStore(ExtensionContext.Namespace.create(StopAtFailure.class, step.getRequiredTestClass()));
        }
    }
}

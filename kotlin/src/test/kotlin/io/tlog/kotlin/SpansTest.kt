package io.tlog.kotlin

import io.opentelemetry.context.Context
import io.opentelemetry.sdk.OpenTelemetrySdk
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter
import io.opentelemetry.sdk.trace.SdkTracerProvider
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor
import io.tlog.Tlog
import io.tlog.junit.LoggedEvents
import io.tlog.junit.LoggedSpan.Status
import io.tlog.otel.LogsMode
import io.tlog.otel.OtelBridge
import java.io.IOException
import java.util.concurrent.CompletableFuture
import java.util.concurrent.Executors
import kotlin.coroutines.Continuation
import kotlin.coroutines.CoroutineContext
import kotlin.coroutines.EmptyCoroutineContext
import kotlin.coroutines.startCoroutine
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.asCoroutineDispatcher
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import kotlinx.coroutines.yield
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Assertions.assertSame
import org.junit.jupiter.api.Assertions.assertThrows
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.Timeout

/** What must hold whoever keeps the current span. */
@Timeout(60)
abstract class SpansContract {
  private val events = LoggedEvents()
  protected val log: io.tlog.RootLogger = Tlog.builder().sink(events).build()

  @AfterEach
  fun leavesNothingCurrent() {
    log.info("at the end")
    assertOutside("at the end")
    log.close()
  }

  private fun assertIn(span: String, message: String) =
    assertEquals(events.span(span).spanId(), events.single(message).spanId(), message)

  private fun assertOutside(message: String) =
    assertEquals("", events.single(message).spanId(), message)

  /** No coroutine goes on before all of them are in their spans. */
  private fun assertApart(count: Int, context: CoroutineContext) {
    val arrivals = List(count) { CompletableDeferred<Unit>() }
    runBlocking(context) {
      repeat(count) { i ->
        launch {
          log.withSpan("span $i") {
            arrivals[i].complete(Unit)
            arrivals.forEach { it.await() }
            delay(20)
            log.info("log $i")
          }
          log.info("after $i")
        }
      }
    }
    assertEquals(count, events.spans().map { it.traceId() }.toSet().size)
    repeat(count) {
      assertIn("span $it", "log $it")
      assertOutside("after $it")
    }
  }

  @Test fun twoCoroutinesOnOneThreadStayApart() = assertApart(2, EmptyCoroutineContext)

  @Test fun manyCoroutinesOnAPoolStayApart() = assertApart(40, Dispatchers.Default)

  @Test fun unconfinedCoroutinesStayApart() = assertApart(3, Dispatchers.Unconfined)

  @Test
  fun spanFollowsToAnotherDispatcherAndLeavesItsThreadClean() {
    Executors.newSingleThreadExecutor().asCoroutineDispatcher().use { other ->
      val result = runBlocking {
        log.withSpan("outer", "cart", 7) { span ->
          withContext(other) {
            log.withSpan("inner") {
              yield()
              log.info("there")
            }
            log.info("between")
          }
          log.info("back")
          span.set("total", 9)
          "done"
        }
      }
      runBlocking(other) { log.info("later") }
      assertEquals("done", result)
    }
    assertEquals(mapOf("cart" to 7L, "total" to 9L), events.span("outer").fields())
    assertEquals(events.span("outer"), events.span("inner").parent().get())
    assertIn("inner", "there")
    assertIn("outer", "between")
    assertIn("outer", "back")
    assertOutside("later")
  }

  @Test
  fun exceptionOfTheBlockOrOfAChildFailsTheSpan() {
    assertThrows(IOException::class.java) {
      runBlocking { log.withSpan("block") { throw IOException("lost") } }
    }
    assertThrows(IOException::class.java) {
      runBlocking {
        log.withSpan("child") {
          launch { throw IOException("lost") }
          awaitCancellation()
        }
      }
    }
    for (name in listOf("block", "child")) {
      assertEquals(Status.ERROR, events.span(name).status())
      assertEquals("lost", (events.span(name).fields()["err"] as Map<*, *>)["message"])
    }
  }

  @Test
  fun cancellationFinishesTheSpanWithoutFailingIt() {
    runBlocking {
      launch(start = CoroutineStart.UNDISPATCHED) { log.withSpan("waits") { awaitCancellation() } }
        .cancelAndJoin()
    }
    assertEquals(Status.UNSET, events.span("waits").status())
  }

  @Test
  fun spanThatIsOffDoesNotHideTheOuterOne() {
    runBlocking {
      log.withSpan("outer") {
        log.v("off").withSpan("unseen") { withContext(Dispatchers.Default) { log.info("inside") } }
      }
    }
    assertEquals(listOf("outer"), events.spans().map { it.name() })
    assertIn("outer", "inside")
  }

  @Test
  fun elementCarriesASpanThatStaysOpen() {
    val span = log.span("upload").startDetached()
    runBlocking {
      launch(Dispatchers.Default + span.asContextElement()) {
        yield()
        log.info("part")
      }
      log.info("beside")
    }
    assertEquals(0, events.spans().size)
    span.close()
    assertIn("upload", "part")
    assertOutside("beside")
  }

  @Test
  fun unconfinedCallerLeavesTheSpanOnTheThreadThatResumesIt() {
    val suspended = CompletableDeferred<Unit>()
    runBlocking {
      launch(Dispatchers.Unconfined) {
        log.withSpan("outer") {
          log.withSpan("inner") { withContext(Dispatchers.IO) { suspended.await() } }
          log.info("between")
        }
        log.info("after")
      }
      suspended.complete(Unit)
    }
    assertIn("outer", "between")
    assertOutside("after")
  }

  @Test
  fun worksWithNoDispatcherAsInASuspendingMain() {
    val done = CompletableFuture<Result<Unit>>()
    suspend {
        log.withSpan("main") {
          delay(1)
          log.info("resumed")
        }
        log.info("after")
      }
      .startCoroutine(Continuation(EmptyCoroutineContext) { done.complete(it) })
    done.get().getOrThrow()
    assertIn("main", "resumed")
    assertOutside("after")
  }
}

class AloneTest : SpansContract()

class BridgedTest : SpansContract() {
  private val exported = InMemorySpanExporter.create()
  private val sdk =
    OpenTelemetrySdk.builder()
      .setTracerProvider(
        SdkTracerProvider.builder().addSpanProcessor(SimpleSpanProcessor.create(exported)).build()
      )
      .build()

  init {
    OtelBridge.install(sdk, LogsMode.BOTH, log)
  }

  @AfterEach
  fun leavesNoContext() {
    assertSame(Context.root(), Context.current())
    sdk.close()
  }

  @Test
  fun spanOfTheSdkIsAChildOnAnotherDispatcher() {
    runBlocking {
      log.withSpan("ours") {
        withContext(Dispatchers.Default) {
          sdk.getTracer("test").spanBuilder("theirs").startSpan().end()
        }
      }
    }
    val spans = exported.finishedSpanItems.associateBy { it.name }
    assertEquals(spans.getValue("ours").spanId, spans.getValue("theirs").parentSpanId)
  }
}

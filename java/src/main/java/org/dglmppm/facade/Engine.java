package org.dglmppm.facade;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.dglmppm.additive.AdditiveInference;
import org.dglmppm.data.Censoring;
import org.dglmppm.data.Series;
import org.dglmppm.data.Steps;
import org.dglmppm.discount.DiscountInference;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.numeric.Require;

/**
 * The engine's whole public interface: static methods on primitive arrays, strings and job handles.
 * {@link #start} a task, read its tables, and {@link #release} it. Bad input raises {@link
 * IllegalArgumentException}, from {@code start} or from the first read. All methods are
 * thread-safe.
 */
public final class Engine {
  private static final Map<Integer, Job> JOBS = new ConcurrentHashMap<>();
  private static final AtomicInteger LAST_HANDLE = new AtomicInteger();

  private Engine() {}

  /**
   * Starts a task in the background. The arrays must not change while it runs; null means empty.
   *
   * @param model the model, as JSON
   * @param options the task's options, as JSON
   * @param y the responses, NaN where missing
   * @param x the design, row by row; empty for a level alone
   * @param offset empty for none
   * @param trials empty unless the family is binomial
   * @param stored a fit's "draws" table or an online "state", for tasks that read one
   * @param partitions that fit's {@link #partitions}
   * @return the job's handle
   */
  public static int start(
      String task,
      String model,
      String options,
      double[] y,
      double[] x,
      double[] offset,
      double[] trials,
      double[] stored,
      byte[] partitions) {
    return start(task, model, options, y, x, offset, trials, stored, partitions, null, null);
  }

  /**
   * Starts a task on rows that are weighted, or that share steps of time.
   *
   * @param weights the number of observations whose mean each response is; empty for one
   * @param sizes the number of rows in each step; empty for one
   */
  public static int start(
      String task,
      String model,
      String options,
      double[] y,
      double[] x,
      double[] offset,
      double[] trials,
      double[] stored,
      byte[] partitions,
      double[] weights,
      int[] sizes) {
    return start(
        task,
        model,
        options,
        y,
        x,
        offset,
        trials,
        stored,
        partitions,
        weights,
        sizes,
        null,
        null,
        null,
        null);
  }

  /**
   * Starts a task with all that only the additive model takes. A row is censored if its limits
   * differ; its y is then any value between them.
   *
   * @param lower each response's lower limit, which may be infinite; NaN if it is exact
   * @param upper likewise its upper limit
   * @param elapsed the time that passes on entering each step; empty for one unit
   * @param cycles for each season with a period in turn, each step's place in its cycles; empty for
   *     its time over the period
   */
  public static int start(
      String task,
      String model,
      String options,
      double[] y,
      double[] x,
      double[] offset,
      double[] trials,
      double[] stored,
      byte[] partitions,
      double[] weights,
      int[] sizes,
      double[] lower,
      double[] upper,
      double[] elapsed,
      double[] cycles) {
    Steps steps =
        SeriesCheck.steps(orEmpty(y).length, sizes == null ? new int[0] : sizes, orEmpty(elapsed));
    Series series =
        new Series(
            orEmpty(y),
            orEmpty(x),
            orEmpty(offset),
            orEmpty(trials),
            orEmpty(weights),
            steps,
            new Censoring(orEmpty(lower), orEmpty(upper)));
    Request request =
        new Request(
            ModelReader.read(Fields.parse("model", model), series, orEmpty(cycles)),
            Fields.parse("options", options),
            orEmpty(stored),
            partitions == null ? new byte[0] : partitions,
            series,
            rows -> ModelReader.read(Fields.parse("model", model), rows, new double[0]));
    return launch(prepare(String.valueOf(task), request), request.options());
  }

  /** Starts one joint chain of the series that jobs of the task "member" hold. */
  public static int startJoint(String options, int[] members) {
    Fields fields = Fields.parse("options", options);
    Require.that(members != null, "members must be the handles of jobs");
    List<Result> held = Arrays.stream(members).mapToObj(one -> job(one).result()).toList();
    return launch(SharedTasks.chain(held, fields), fields);
  }

  /** Starts to summarise the tables "draws" and "changes" of joint chains, end to end. */
  public static int startJointSummary(String options, double[] draws, double[] changes) {
    Fields fields = Fields.parse("options", options);
    return launch(SharedTasks.summary(fields, orEmpty(draws), orEmpty(changes)), fields);
  }

  private static int launch(Function<Monitor, Result> work, Fields options) {
    options.finish();
    Job job = new Job();
    job.start(work);
    int handle = LAST_HANDLE.incrementAndGet();
    JOBS.put(handle, job);
    return handle;
  }

  private static Function<Monitor, Result> prepare(String task, Request request) {
    return switch (task) {
      case "fit" -> FitTask.fit(request);
      case "member" -> SharedTasks.member(request);
      case "states" -> StateTasks.states(request);
      case "state_draws" -> StateTasks.stateDraws(request);
      case "row_draws" -> StateTasks.rowDraws(request);
      case "breaks" -> PartitionTasks.breaks(request);
      case "relevance" -> PartitionTasks.relevance(request);
      case "changes" -> PartitionTasks.changes(request);
      case "prior_changes" -> PartitionTasks.priorChanges(request);
      case "report" -> ReportTasks.report(request);
      case "parts" -> ReportTasks.parts(request);
      case "forecast" -> ForecastTask.forecast(request);
      case "one_step" -> OneStepTask.oneStep(request);
      case "evidence" -> EvidenceTask.evidence(request);
      case "advance" -> new AdvanceTask(request);
      case "online_ages" -> OnlineTasks.ages(request);
      case "online_level" -> OnlineTasks.level(request);
      case "online_forecast" -> OnlineTasks.forecast(request);
      default -> throw new IllegalArgumentException("there is no task \"" + task + "\"");
    };
  }

  /** Returns about how many MB of heap a fit of this size needs, before its draws. */
  public static double heapToFit(
      int rows, int coefficients, int chains, int threads, boolean additive) {
    double perRow =
        additive
            ? AdditiveInference.bytesPerRow(coefficients, chains, threads)
            : DiscountInference.bytesPerRow(coefficients, chains);
    return Require.megabytes(rows * (perRow + FitTask.designBytesPerRow(coefficients)));
  }

  /** Waits up to the given time, and returns whether the job has ended. */
  public static boolean await(int handle, int milliseconds) {
    return job(handle).await(milliseconds);
  }

  /** Returns the share of the work done, from 0 to 1. */
  public static double progress(int handle) {
    return job(handle).monitor.fraction();
  }

  /** Waits for the job, and returns the names of its tables. */
  public static String[] tables(int handle) {
    return job(handle).result().tables.keySet().toArray(String[]::new);
  }

  /** Waits for the job, and returns the names of a table's columns. */
  public static String[] columns(int handle, String table) {
    return job(handle).result().table(table).columns().toArray(String[]::new);
  }

  /** Waits for the job, and returns a table row by row. */
  public static double[] values(int handle, String table) {
    return job(handle).result().table(table).values();
  }

  /** Waits for a fit, and returns its draws' partitions in their compact form. */
  public static byte[] partitions(int handle) {
    return job(handle).result().partitions;
  }

  /** Stops the job if it is running and frees its results. Returns false if it was already gone. */
  public static boolean release(int handle) {
    Job job = JOBS.remove(handle);
    if (job != null) {
      job.monitor.cancel();
    }
    return job != null;
  }

  private static Job job(int handle) {
    Job job = JOBS.get(handle);
    Require.that(job != null, "there is no job %d: it was released or never started", handle);
    return job;
  }

  private static double[] orEmpty(double[] values) {
    return values == null ? new double[0] : values;
  }
}

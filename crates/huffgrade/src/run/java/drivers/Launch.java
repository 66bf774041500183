package huffgrade;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;

/** Runs the class that the first argument names, with input that comes as it does from a terminal. */
public final class Launch {
    private Launch() {}

    public static void main(String[] args) throws Throwable {
        System.setIn(new LineByLine(System.in));
        Class<?> program = classNamed(args[0]);
        Method main = mainOf(program);
        main.setAccessible(true);
        String[] rest = Arrays.copyOfRange(args, 1, args.length);
        Object[] arguments = main.getParameterCount() == 0 ? new Object[0] : new Object[] {rest};
        try {
            main.invoke(Modifier.isStatic(main.getModifiers()) ? null : instanceOf(program), arguments);
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getCause();
        }
    }

    private static Class<?> classNamed(String name) {
        try {
            return Class.forName(name);
        } catch (ClassNotFoundException absent) {
            throw notFound("The source of " + name + " has no class of that name.");
        }
    }

    /** Tells the grader what is lacking, and ends the program. */
    private static Error notFound(String sentence) {
        System.err.println("huffgrade, not found: " + sentence);
        System.exit(1);
        return new AssertionError();
    }

    /** Newer JDKs also start a main that is not public, not static, or has no parameter. */
    private static Method mainOf(Class<?> program) {
        try {
            return program.getMethod("main", String[].class);
        } catch (NoSuchMethodException notPublic) {
            for (Method method : program.getDeclaredMethods()) {
                if (method.getName().equals("main")) {
                    return method;
                }
            }
            throw notFound(program.getName() + " needs `public static void main(String[] args)`.");
        }
    }

    private static Object instanceOf(Class<?> program) throws ReflectiveOperationException {
        Constructor<?> constructor = program.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    /** Gives at most one line to each read, so that a Scanner cannot take the answers of the next. */
    private static final class LineByLine extends InputStream {
        private final InputStream answers;

        LineByLine(InputStream answers) {
            this.answers = answers;
        }

        @Override
        public int read() throws IOException {
            return answers.read();
        }

        @Override
        public int read(byte[] buffer, int start, int room) throws IOException {
            int count = 0;
            while (count < room) {
                int next = read();
                if (next == -1) {
                    return count == 0 ? -1 : count;
                }
                buffer[start + count++] = (byte) next;
                if (next == '\n') {
                    break;
                }
            }
            return count;
        }
    }
}
